using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Plm.Dsl.Data;

/// <summary>
/// Packs the parts that hold a workbook's cells afresh. The library checks no checksums, and passes over a part that it cannot place.
/// Scripts write packages without content types, with backslashes in their paths, or with links that are missing or lead nowhere.
/// </summary>
internal static class WorkbookPackage
{
    private const string Schemas = "http://schemas.openxmlformats.org/";
    private const string ContentTypes = "application/vnd.openxmlformats-officedocument.spreadsheetml.";

    private static readonly XNamespace Types = Schemas + "package/2006/content-types";
    private static readonly XNamespace Links = Schemas + "package/2006/relationships";

    /// <summary>Null if the zip file holds no workbook.</summary>
    public static MemoryStream? Of(ZipArchive zip, Action checkpoint)
    {
        var entries = zip.Entries.ToLookup(
            entry => "/" + entry.FullName.Replace('\\', '/').TrimStart('/'),
            StringComparer.OrdinalIgnoreCase
        );
        var book = LinksOf("/").FirstOrDefault(link => link.Kind == "officeDocument")
            ?? entries
                .Where(entry => entry.Key.EndsWith("/workbook.xml", StringComparison.OrdinalIgnoreCase))
                .Select(entry => new Link("book", Schemas + "officeDocument/2006/relationships/officeDocument", entry.Key))
                .FirstOrDefault();
        if (
            book is null
            || !book.Target.EndsWith(".xml", StringComparison.OrdinalIgnoreCase)
            || Root(entries[book.Target].First()).Name.LocalName != "workbook"
        )
        {
            return null;
        }
        var parts = LinksOf(book.Target).Where(link => link.Kind is "worksheet" or "sharedStrings" or "styles").ToList();
        foreach (var kind in (string[])["sharedStrings", "styles"])
        {
            if (
                book.Target[..(book.Target.LastIndexOf('/') + 1)] + kind + ".xml" is var usual
                && entries.Contains(usual)
                && !parts.Exists(link => link.Kind == kind)
            )
            {
                parts.Add(new(kind, book.Type[..^book.Kind.Length] + kind, usual));
            }
        }

        var bytes = new MemoryStream();
        using var repaired = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true);
        var (types, buffer) = (new XElement(Types + "Types"), new byte[1 << 16]);
        types.Add(
            new XElement(
                Types + "Default",
                new XAttribute("Extension", "rels"),
                new XAttribute("ContentType", "application/vnd.openxmlformats-package.relationships+xml")
            )
        );
        Pack("/", [book]);
        Pack(book.Target, parts);
        Save("/[Content_Types].xml", types);
        return bytes;

        IEnumerable<Link> LinksOf(string part) =>
            from entry in entries[PathOfLinks(part)].Take(1)
            from link in Root(entry).Elements()
            where link.Attribute("TargetMode")?.Value != "External"
            let target = Uri.UnescapeDataString(
                new Uri(new("file://" + part), link.Attribute("Target")?.Value.Replace('\\', '/')).AbsolutePath
            )
            where entries.Contains(target)
            select new Link(link.Attribute("Id")?.Value ?? "", link.Attribute("Type")?.Value ?? "", target);

        void Pack(string source, List<Link> links)
        {
            Save(PathOfLinks(source), new(Links + "Relationships", links.Select(link => link.Element)));
            foreach (var link in links.DistinctBy(link => link.Target))
            {
                var type = $"{ContentTypes}{(link == book ? "sheet.main" : link.Kind)}+xml";
                types.Add(new XElement(Types + "Override", new XAttribute("PartName", link.Target), new XAttribute("ContentType", type)));
                Copy(entries[link.Target].First(), Create(link.Target));
            }
        }

        void Copy(ZipArchiveEntry old, ZipArchiveEntry copy)
        {
            using (
                Stream from = old.Open(),
                    to = copy.Open()
            )
            {
                for (int count; (count = from.Read(buffer)) > 0; checkpoint())
                    to.Write(buffer, 0, count);
            }

            if (copy.Crc32 != old.Crc32)
                throw new InvalidDataException();
        }

        void Save(string path, XElement root)
        {
            using var part = Create(path).Open();
            root.Save(part);
        }

        ZipArchiveEntry Create(string path) => repaired.CreateEntry(path[1..], CompressionLevel.Fastest);
    }

    private static string PathOfLinks(string part) => part.Insert(part.LastIndexOf('/') + 1, "_rels/") + ".rels";

    private static XElement Root(ZipArchiveEntry part)
    {
        using var xml = XmlReader.Create(part.Open(), new() { CloseInput = true });
        return XElement.Load(xml);
    }

    private sealed record Link(string Id, string Type, string Target)
    {
        public string Kind => Type[(Type.LastIndexOf('/') + 1)..];

        public XElement Element =>
            new(Links + "Relationship", new XAttribute("Id", Id), new XAttribute("Type", Type), new XAttribute("Target", Target));
    }
}

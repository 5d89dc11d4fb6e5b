using System.Text;
using Microsoft.CodeAnalysis;
using Plm.Dsl.Data;

namespace Plm.Generators;

/// <summary>Gives the generator the bytes that the command would read.</summary>
internal static class SavedFile
{
    /// <summary>
    /// The compiler's text comes first, because an editor may hold unsaved changes. But the compiler offers only text: it refuses a workbook,
    /// and decodes Windows-1252 and unmarked UTF-16 in ways that differ from one machine to another. Those come from the disk.
    /// </summary>
    public static byte[]? Read(AdditionalText file, CancellationToken cancellation)
    {
        var isWorkbook = Path.GetExtension(file.Path).StartsWith(".xls", StringComparison.OrdinalIgnoreCase);
        var source = isWorkbook ? null : file.GetText(cancellation);
        var text = source?.ToString();
        var isSound =
            text is not null && source?.Encoding is null or UTF8Encoding or UnicodeEncoding && !text.AsSpan().ContainsAny('\0', '\uFFFD');
        return (isSound ? null : FromDisk(file.Path)) ?? (text is null ? null : Encoding.UTF8.GetBytes(text));
    }

    /// <summary>The file is one of the compiler's inputs, so the build knows when it changes.</summary>
    private static byte[]? FromDisk(string path)
    {
        try
        {
            return SharedFile.ReadAllBytes(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}

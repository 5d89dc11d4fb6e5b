using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace Plm.Dsl.Data;

/// <summary>Reads text as editors and spreadsheets save it: UTF-8, UTF-16 or UTF-32 with or without a mark, or else Windows-1252.</summary>
internal static class TextDecoder
{
    /// <summary>A file that was saved twice may have two marks, and some old programs end one with Ctrl-Z.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes) => Characters(bytes).TrimStart('\uFEFF').TrimEnd('\u001A');

    /// <summary>
    /// Any bytes can pass for Windows-1252. They are more likely damaged UTF-8 if some read as UTF-8. They are more likely another code page
    /// if three in a row are neither ASCII, spaces nor currency signs, or if every second one is a lead byte of Shift JIS.
    /// </summary>
    public static Diagnostic? Doubt(string file, ReadOnlySpan<byte> bytes, Action checkpoint)
    {
        if (bytes is [0xFF or 0xFE, 0xFF or 0xFE, ..] || bytes.Contains((byte)0) || Utf8.IsValid(bytes))
            return null;
        var (firstBad, isDoubtful) = (-1, false);
        for (int at = 0, run = 0, length; at < bytes.Length && !(isDoubtful && firstBad >= 0); at += length)
        {
            if (bytes[at] is (byte)'\n' or (byte)'\r' or (byte)',')
                checkpoint();
            var isBad = Rune.DecodeFromUtf8(bytes[at..], out _, out length) != OperationStatus.Done;
            (firstBad, length) = isBad ? (firstBad < 0 ? at : firstBad, 1) : (firstBad, length);
            run = bytes[at] is <= 0x80 or (>= 0xA0 and <= 0xA5) ? 0 : run + 1;
            isDoubtful |= length > 1 || run >= 3 || bytes[at..] is [> 0x80 and < 0xA0, >= 0x40, > 0x80 and < 0xA0, >= 0x40, ..];
        }

        return isDoubtful
            ? Rule.DoubtfulData.At(
                new(file, bytes[..firstBad].Count((byte)'\n') + 1, 1),
                "This line is not UTF-8, and the file does not look like Windows-1252, so its letters may be garbled. Save it as UTF-8."
            )
            : null;
    }

    private static string Characters(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xEF, 0xBB, 0xBF, .. var rest] => Encoding.UTF8.GetString(rest),
            [0xFF, 0xFE, 0, 0, .. var rest] => Encoding.UTF32.GetString(rest),
            [0, 0, 0xFE, 0xFF, .. var rest] => new UTF32Encoding(bigEndian: true, byteOrderMark: false).GetString(rest),
            [0xFF, 0xFE, .. var rest] => Encoding.Unicode.GetString(rest),
            [0xFE, 0xFF, .. var rest] => Encoding.BigEndianUnicode.GetString(rest),
            [not 0, 0, not 0, 0, ..] => Encoding.Unicode.GetString(bytes),
            [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode.GetString(bytes),
            _ when Utf8.IsValid(bytes) => Encoding.UTF8.GetString(bytes),
            _ => Western().GetString(bytes),
        };

    private static Encoding Western() => CodePagesEncodingProvider.Instance.GetEncoding(1252) ?? Encoding.Latin1;
}

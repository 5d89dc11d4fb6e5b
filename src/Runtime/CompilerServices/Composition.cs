namespace Plm.CompilerServices;

/// <summary>
/// Unicode can write <c>é</c> as one character or as two, and systems differ in which they save. Both have the same canonical
/// decomposition. <see cref="string.Normalize()"/> does nothing with invariant globalization, as in the command, so it is not used.
/// </summary>
internal static partial class Composition
{
    private const char FirstComposite = '\u00C0';

    public static bool AreSame(string left, string right) => left == right || Decomposed(left) == Decomposed(right);

    public static string Decomposed(string text) =>
        text.AsSpan().ContainsAnyExceptInRange('\0', (char)(FirstComposite - 1)) ? Tables.Decompose(text) : text;

    /// <summary>Apart from the rest, so that plain text never builds them.</summary>
    private static class Tables
    {
        private static readonly Dictionary<char, (char Base, char Mark)> Parts = Composites
            .Split('|', StringSplitOptions.RemoveEmptyEntries)
            .SelectMany(group => group.Skip(1).Chunk(2), (group, pair) => (pair[0], (pair[1], group[0])))
            .ToDictionary();

        private static readonly Dictionary<char, int> Classes = MarkClasses
            .Split('|')
            .SelectMany(
                (group, rank) =>
                    group.Chunk(2).SelectMany(ends => Enumerable.Range(ends[0], ends[1] - ends[0] + 1), (_, mark) => ((char)mark, rank))
            )
            .ToDictionary();

        public static string Decompose(string text)
        {
            var letters = new List<char>(2 * text.Length);
            foreach (var letter in text)
                Add(letter, letters);
            return letters.SequenceEqual(text) ? text : new([.. letters]);
        }

        private static void Add(char letter, List<char> letters)
        {
            if (letter - '\uAC00' is >= 0 and < 19 * 21 * 28 and var syllable)
            {
                // A Hangul syllable is one of 19 initials, one of 21 vowels, and one of 27 finals or none.
                letters.AddRange((char)('\u1100' + (syllable / (21 * 28))), (char)('\u1161' + (syllable / 28 % 21)));
                if (syllable % 28 > 0)
                    letters.Add((char)('\u11A7' + (syllable % 28)));
            }
            else if (Parts.TryGetValue(letter, out var parts))
            {
                Add(parts.Base, letters);
                if (parts.Mark != ' ')
                    Add(parts.Mark, letters);
            }
            else
            {
                // Marks go in order of class. No script puts more than 30 on a letter, and the limit keeps a long run of them cheap.
                var (at, rank) = (letters.Count, Classes.GetValueOrDefault(letter));
                while (rank > 0 && at > Math.Max(0, letters.Count - 30) && Classes.GetValueOrDefault(letters[at - 1]) > rank)
                    at--;
                letters.Insert(at, letter);
            }
        }
    }
}

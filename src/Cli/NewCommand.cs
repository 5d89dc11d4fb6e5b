using System.CommandLine;
using Plm.Cli.Output;
using Plm.Dsl.Binding;
using Plm.Server;

namespace Plm.Cli;

/// <summary><c>plm new</c>: a copy of the example of a class, or of whole numbers, under the user's name for it.</summary>
internal sealed class NewCommand
{
    private static readonly Dictionary<string, string> Examples = new()
    {
        ["pseudolinear"] = "workshop",
        ["ratio_sum"] = "hospital",
        ["fixed_charge"] = "waste",
        ["allocation"] = "search",
        ["whole_numbers"] = "assortment",
    };

    private readonly Terminal terminal;
    private readonly Argument<string?> modelClass = new("CLASS")
    {
        Description = $"One of {string.Join(", ", Examples.Keys)}.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Argument<string?> folder = new("FOLDER")
    {
        Description = "Where to put the model and its data. The model takes the folder's name.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public NewCommand(Terminal terminal) =>
        (this.terminal, Command) = (terminal, new("new", "Start a working model of a class, with its data.") { modelClass, folder });

    public Command Command { get; }

    public ExitCode Run(ParseResult parsed)
    {
        var wanted = parsed.GetValue(modelClass) ?? throw Usage.Wrong($"Say which class to start: {Text.List(Examples.Keys, "or")}.");
        if (!Examples.TryGetValue(wanted.Replace('-', '_'), out var example))
        {
            throw Usage.Wrong(
                $"There is no class {Text.Code(wanted)}.{Text.DidYouMean(wanted, Examples.Keys)} The choices are {Text.List(Examples.Keys)}."
            );
        }

        var where = parsed.GetValue(folder) is { Length: > 0 } given ? given : example;
        if (where.StartsWith('-') || where.EndsWith(".plm", StringComparison.OrdinalIgnoreCase))
            throw Usage.Wrong($"`plm new` takes a class and the name of a folder, not {Text.Code(where)}.");
        var stem = new DirectoryInfo(where).Name is [not ('/' or '\\'), ..] name ? name : example;
        var model = BoundModel.Of(example, PageFiles.Read($"examples/{example}.plm"));
        (string Path, string Text)[] files =
        [
            (
                Path.Combine(where, $"{stem}.plm"),
                model.Source.Text.Content.Replace($"\nmodel {model.Source.Name}", $"\nmodel {ModelName(stem)}", StringComparison.Ordinal)
            ),
            .. model.Source.DataFiles.Select(file => (Path.Combine(where, file), PageFiles.Read($"examples/{file}"))),
        ];
        Write(where, files);
        terminal.Output.WriteLine(Text.Printable($"Wrote {Text.List(files.Select(file => file.Path))}. To solve it:"));
        terminal.Output.WriteLine(
            Text.Printable(
                $"  plm solve {(files[0].Path.Contains(' ', StringComparison.Ordinal) ? $"\"{files[0].Path}\"" : files[0].Path)}"
            )
        );
        return ExitCode.Success;
    }

    /// <summary><c>ward-fees</c> gives <c>WardFees</c>.</summary>
    private static string ModelName(string stem)
    {
        var words = string.Concat(stem.Select(c => char.IsLetterOrDigit(c) ? c : ' ')).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var name = string.Concat(words.Select(word => char.ToUpperInvariant(word[0]) + word[1..]));
        return name != "" && char.IsLetter(name[0]) ? name : $"Plan{name}";
    }

    private static void Write(string folder, (string Path, string Text)[] files)
    {
        if (files.Select(file => file.Path).FirstOrDefault(Path.Exists) is { } taken)
            throw Usage.Wrong($"{taken} exists already, so nothing was written. Name another folder.");
        try
        {
            Directory.CreateDirectory(folder);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Usage.Wrong($"The folder {folder} cannot be made: {error.Message}");
        }

        foreach (var (path, text) in files)
            WholeFile.WriteText(path, file => file.Write(text));
    }
}

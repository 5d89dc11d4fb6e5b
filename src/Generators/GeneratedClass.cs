using Plm.Dsl;

namespace Plm.Generators;

/// <summary>
/// What one model gives the build. A model that fails only its check still gets its class, so that the one error is not buried
/// under others from the code that uses it.
/// </summary>
internal sealed record GeneratedClass(string Name, Location Place, string? Code, IReadOnlyList<Diagnostic> Diagnostics)
{
    /// <summary>A check takes seconds at most, unless its linear programs are vast. A compiler must not hang on those.</summary>
    private static readonly TimeSpan LongestCheck = TimeSpan.FromMinutes(5);

    public static GeneratedClass Of(ModelWithFiles input, string rootNamespace, CancellationToken cancellation)
    {
        var (model, source) = (input.Model, input.Model.Source);
        var compilation = new Compilation(model, new(source.Text.Path, source.Text.Content) { Data = input.Files });
        var report = compilation.Check(LongestCheck, cancellation);
        cancellation.ThrowIfCancellationRequested();
        var code = model.Diagnostics.Any(diagnostic => diagnostic.Severity == Severity.Error)
            ? null
            : new ClassWriter(model, compilation.Data, report, rootNamespace).Write();
        return new(
            source.Name,
            source.Locate(model.Place),
            code,
            [.. report.Diagnostics.Select(diagnostic => WithBuildAdvice(diagnostic, source.Text.Path))]
        );
    }

    private static Diagnostic WithBuildAdvice(Diagnostic diagnostic, string modelPath) =>
        diagnostic.Code != Rule.UnreadableData.Code || diagnostic.File != modelPath
            ? diagnostic
            : Rule.UnreadableData.At(
                new(diagnostic.File, diagnostic.Line, diagnostic.Column, diagnostic.Length),
                $"{diagnostic.Message} The build sees the .csv, .tsv, .json and .xlsx files under the project's folder; add any other as an <AdditionalFiles> item."
            );
}

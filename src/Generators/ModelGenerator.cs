using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;
using Plm.Dsl;
using Plm.Dsl.Data;

namespace Plm.Generators;

/// <summary>
/// Turns each .plm file of a project into a class. Nothing here depends on the project's C#, and a model depends only on the
/// data files that it names, so the compiler checks a model again only when one of those changes.
/// </summary>
[Generator(LanguageNames.CSharp)]
public sealed class ModelGenerator : IIncrementalGenerator
{
    /// <summary>The name under which the compiler tracks the step that checks a model.</summary>
    internal const string CheckStep = "Check";

    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var rootNamespace = context.AnalyzerConfigOptionsProvider.Select(
            (options, _) => options.GlobalOptions.TryGetValue("build_property.RootNamespace", out var name) ? name : ""
        );
        var tables = context.AdditionalTextsProvider.Where(file => !IsModel(file)).Collect();
        var classes = context
            .AdditionalTextsProvider.Where(IsModel)
            .Select(
                (file, cancellation) =>
                    BoundModel.Of(file.Path, TextDecoder.Decode(SavedFile.Read(file, cancellation)), Checkpoint.Of(cancellation))
            )
            .Combine(tables)
            .Select((pair, cancellation) => ModelWithFiles.Of(pair.Left, pair.Right, cancellation))
            .Combine(rootNamespace)
            .Select((pair, cancellation) => GeneratedClass.Of(pair.Left, pair.Right, cancellation))
            .WithTrackingName(CheckStep);
        context.RegisterSourceOutput(classes.Collect(), Emit);
    }

    private static bool IsModel(AdditionalText file) => file.Path.EndsWith(".plm", StringComparison.OrdinalIgnoreCase);

    private static void Emit(SourceProductionContext output, ImmutableArray<GeneratedClass> classes)
    {
        var (owners, hints) = (new Dictionary<string, GeneratedClass>(), new HashSet<string>(StringComparer.OrdinalIgnoreCase));
        foreach (var generated in classes.DistinctBy(found => found.Place.File).OrderBy(found => found.Place.File, StringComparer.Ordinal))
        {
            foreach (var diagnostic in generated.Diagnostics)
                output.ReportDiagnostic(Convert(diagnostic));
            if (generated.Code is null)
                continue;
            if (!owners.TryAdd(generated.Name, generated))
            {
                output.ReportDiagnostic(
                    Convert(
                        Rule.ClassNameTaken.At(
                            generated.Place,
                            $"The model in {owners[generated.Name].Place.File} is called {Text.Code(generated.Name)} too, and a project has one class of each name. Rename one."
                        )
                    )
                );
                continue;
            }

            var hint = string.Concat(generated.Name.Take(100).Select(c => char.IsLetterOrDigit(c) ? c : '_'));
            while (!hints.Add(hint))
                hint += "_";
            output.AddSource($"{hint}.g.cs", generated.Code);
        }
    }

    private static Microsoft.CodeAnalysis.Diagnostic Convert(Diagnostic diagnostic)
    {
        var isError = diagnostic.Severity == Severity.Error;
        var descriptor = new DiagnosticDescriptor(
            diagnostic.Code,
            Rule.All.First(rule => rule.Code == diagnostic.Code).Title,
            "{0}",
            "Plm",
            isError ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
            isEnabledByDefault: true,
            description: $"`plm explain {diagnostic.Code}` shows an example and its fix.",
            helpLinkUri: diagnostic.HelpLink,
            customTags: isError ? [WellKnownDiagnosticTags.NotConfigurable] : []
        );
        var start = new LinePosition(diagnostic.Line - 1, diagnostic.Column - 1);
        var location = Microsoft.CodeAnalysis.Location.Create(
            diagnostic.File,
            default,
            new(start, new(start.Line, start.Character + diagnostic.Length))
        );
        return Microsoft.CodeAnalysis.Diagnostic.Create(descriptor, location, diagnostic.Message);
    }
}

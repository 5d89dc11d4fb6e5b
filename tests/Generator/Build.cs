using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;
using Plm.Generators;

namespace Plm.Tests.Generator;

/// <summary>Runs the generator as a compiler does.</summary>
internal sealed class Build
{
    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Where(path =>
                Path.GetFileName(path) is "Plm.Runtime.dll" or "Plm.Solvers.dll" or "Plm.Client.dll" or "Grpc.Core.Api.dll"
                || path.Contains("Microsoft.NETCore.App", StringComparison.Ordinal)
            )
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    private static readonly CSharpParseOptions Options = new(documentationMode: DocumentationMode.Diagnose);

    private readonly List<AdditionalText> files;
    private GeneratorDriver driver;
    private Compilation? compiled;

    public Build(params (string Name, string Text)[] files)
    {
        this.files = [.. files.Select(file => new File(file.Name, file.Text))];
        driver = CSharpGeneratorDriver.Create(
            [new ModelGenerator().AsSourceGenerator()],
            this.files,
            Options,
            driverOptions: new(default, trackIncrementalGeneratorSteps: true)
        );
    }

    public string Generated => string.Concat(driver.GetRunResult().GeneratedTrees);

    /// <summary>How many models the last compilation checked.</summary>
    public int Checks =>
        driver
            .GetRunResult()
            .Results[0]
            .TrackedSteps[ModelGenerator.CheckStep]
            .SelectMany(step => step.Outputs)
            .Count(output => output.Reason != IncrementalStepRunReason.Cached);

    public void Edit(string name, string text)
    {
        var at = files.FindIndex(file => file.Path == File.PathOf(name));
        driver = driver.ReplaceAdditionalText(files[at], files[at] = new File(name, text));
    }

    /// <summary>The generator's errors and warnings, and then the compiler's.</summary>
    public List<Microsoft.CodeAnalysis.Diagnostic> Compile(string program = "", OutputKind kind = OutputKind.DynamicallyLinkedLibrary)
    {
        var compilation = CSharpCompilation.Create(
            "Consumer",
            [CSharpSyntaxTree.ParseText(program, Options)],
            References,
            new(kind, nullableContextOptions: NullableContextOptions.Enable, warningLevel: 9999)
        );
        driver = driver.RunGeneratorsAndUpdateCompilation(compilation, out var result, out var diagnostics);
        compiled = result;
        return [.. diagnostics.Concat(result.GetDiagnostics()).Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning)];
    }

    /// <summary>Runs the last compilation in this process.</summary>
    public void RunProgram()
    {
        var image = new MemoryStream();
        Assert.True(compiled!.Emit(image).Success);
        System.Reflection.Assembly.Load(image.ToArray()).EntryPoint!.Invoke(null, [Array.Empty<string>()]);
    }

    private sealed class File(string name, string text) : AdditionalText
    {
        public override string Path => PathOf(name);

        public static string PathOf(string name) => System.IO.Path.GetFullPath($"/project/{name}");

        public override SourceText GetText(CancellationToken cancellationToken = default) => SourceText.From(text);
    }
}

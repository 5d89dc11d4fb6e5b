using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Plm.Solvers;

namespace Plm.Tests.Architecture;

/// <summary>A place is a folder of src/Solvers, which is also the end of its namespace. The root is the empty one.</summary>
public partial class LayerTests
{
    private const string Solvers = "Plm.Solvers";

    /// <summary>Each layer may use those named, and what they may use.</summary>
    private static readonly Dictionary<string, string[]> Uses = new()
    {
        ["Numerics"] = [],
        ["Model"] = ["Numerics"],
        ["Verification"] = ["Model"],
        ["Lp"] = ["Verification"],
        ["Checking"] = ["Lp"],
        ["Search"] = ["Lp"],
        ["Terms"] = ["Checking", "Search"],
        ["Methods"] = ["Terms"],
        [""] = ["Methods"],
    };

    private static readonly List<(string Path, string Place, string Text)> Sources =
    [
        .. from path in Directory.GetFiles(Repository.PathOf("src/Solvers"), "*.cs", SearchOption.AllDirectories)
        let relative = Path.GetRelativePath(Repository.PathOf("src/Solvers"), path)
        let place = Path.GetDirectoryName(relative)!.Replace(Path.DirectorySeparatorChar, '.')
        where LayerOf(place) is not ("obj" or "bin")
        select (relative, place, File.ReadAllText(path)),
    ];

    [Theory]
    [InlineData("Search", "Lp", true)]
    [InlineData("Methods.Swift", "Terms.Charges", true)]
    [InlineData("Lp", "Lp.Simplex", true)]
    [InlineData("Verification", "Lp", false)]
    [InlineData("Search", "Checking", false)]
    [InlineData("Search", "Lp.Simplex", false)]
    [InlineData("Terms.Ratios", "Terms.Charges", false)]
    [InlineData("Methods.Hospital", "", false)]
    public void The_rule_goes_one_way_and_keeps_the_basis_and_each_kind_to_itself(string from, string to, bool isAllowed) =>
        Assert.Equal(isAllowed, MayUse(from, to));

    [Fact]
    public void No_compiled_type_uses_another_against_the_order_of_the_layers()
    {
        var types = new ArchUnitNET.Loader.ArchLoader().LoadAssembly(typeof(Catalog).Assembly).Build().Types;
        var uses = (
            from type in types
            from target in type.Dependencies.Select(dependency => dependency.Target)
            where PlaceOf(type.Namespace.FullName) is not null && PlaceOf(target.Namespace?.FullName ?? "") is not null
            select (From: type, To: target)
        ).ToList();
        Assert.True(uses.Count > 1000, $"{uses.Count}");
        Assert.Empty(
            uses.Where(use => !MayUse(PlaceOf(use.From.Namespace.FullName)!, PlaceOf(use.To.Namespace.FullName)!))
                .Select(use => $"{use.From.FullName} uses {use.To.FullName}")
                .Distinct()
        );
    }

    /// <summary>The compiler copies constants, so only the source shows where they come from.</summary>
    [Fact]
    public void Each_file_has_its_folders_namespace_and_names_only_what_it_may_use()
    {
        Assert.DoesNotContain("<Using", File.ReadAllText(Repository.PathOf("src/Solvers/Solvers.csproj")), StringComparison.Ordinal);
        foreach (var (path, place, text) in Sources.Where(source => !source.Text.Contains("namespace Plm;", StringComparison.Ordinal)))
        {
            Assert.True(text.Contains($"namespace {$"{Solvers}.{place}".TrimEnd('.')};", StringComparison.Ordinal), path);
            Assert.All(Imports().Matches(text), import => Assert.True(MayUse(place, import.Groups[1].Value), $"{path}: {import.Value}"));
        }
    }

    [Fact]
    public void Every_small_number_is_a_named_constant_with_a_reason()
    {
        var bare =
            from source in Sources
            from paragraph in source.Text.ReplaceLineEndings("\n").Split("\n\n")
            from line in paragraph.Split('\n')
            where SmallNumber().IsMatch(line.Split("//")[0])
            where !(Declaration().IsMatch(line) && paragraph.Contains("/// <summary>", StringComparison.Ordinal))
            select $"{source.Path}: {line.Trim()}";
        Assert.Empty(bare);
    }

    [Fact]
    public void An_assembly_shows_its_internals_only_to_those_that_use_some()
    {
        string[] product = ["Plm.Solvers", "Plm.Runtime", "Plm.Dsl", "Plm.Generators", "Plm.Protocol", "Plm.Server", "Plm.Client", "plm"];
        var idle =
            from owner in product.Select(Assembly.Load)
            from friend in owner.GetCustomAttributes<InternalsVisibleToAttribute>().Select(attribute => attribute.AssemblyName)
            where product.Contains(friend) && !UsesInternals(Assembly.Load(friend), owner)
            select $"{owner.GetName().Name} to {friend}";
        Assert.Empty(idle);

        static bool UsesInternals(Assembly friend, Assembly owner)
        {
            using var module = Mono.Cecil.ModuleDefinition.ReadModule(friend.Location);
            var types = module.GetTypeReferences().Where(type => type.Scope.Name == owner.GetName().Name);
            var members = module.GetMemberReferences().Where(member => types.Contains(member.DeclaringType.GetElementType()));
            return types.Any(type => !TypeOf(type).IsVisible) || members.Any(member => !IsPublic(member));

            Type TypeOf(Mono.Cecil.TypeReference type) => owner.GetType(type.GetElementType().FullName.Replace('/', '+'))!;

            bool IsPublic(Mono.Cecil.MemberReference member) =>
                TypeOf(member.DeclaringType)
                    .GetMember(member.Name, BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static)
                    .All(found => found is not (MethodBase { IsAssembly: true } or FieldInfo { IsAssembly: true }));
        }
    }

    private static string? PlaceOf(string name) =>
        name.StartsWith(Solvers, StringComparison.Ordinal) ? name[Solvers.Length..].TrimStart('.') : null;

    private static string LayerOf(string place) => place.Split('.')[0];

    /// <summary>The folders inside <c>Lp</c> are its own. A kind of term, or a method, does not use another.</summary>
    private static bool MayUse(string from, string to) =>
        LayerOf(from) == LayerOf(to)
            ? from == to || to == LayerOf(to) || LayerOf(to) == "Lp"
            : IsBelow(LayerOf(to), LayerOf(from)) && !to.StartsWith("Lp.", StringComparison.Ordinal);

    private static bool IsBelow(string layer, string user) => Uses[user].Any(used => used == layer || IsBelow(layer, used));

    [GeneratedRegex(@"^using (?:static )?Plm\.Solvers\.([\w.]+?)(?:\.Basis)?;", RegexOptions.Multiline)]
    private static partial Regex Imports();

    [GeneratedRegex(@"\de-\d|0\.000")]
    private static partial Regex SmallNumber();

    [GeneratedRegex(@"\b(const|static readonly) double")]
    private static partial Regex Declaration();
}

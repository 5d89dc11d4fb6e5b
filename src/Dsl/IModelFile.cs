using Plm.Dsl.Formats;
using Plm.Runtime.Solving;

namespace Plm.Dsl;

/// <summary>
/// A model with its data, in any of the formats that Plm reads. Opening one costs nothing. The call that reads it throws
/// <see cref="OperationCanceledException"/> if its token is cancelled meanwhile.
/// </summary>
internal interface IModelFile
{
    /// <summary>Mistakes are in the report. Where inputs are missing, the verdict rests on the model's shape.</summary>
    CheckReport Check(TimeSpan? timeLimit = null, CancellationToken cancellation = default);

    /// <summary>Builds the problem, with another member for one parameter if that is given.</summary>
    /// <exception cref="ModelException">The model or its data is wrong, or an input is missing.</exception>
    BuiltModel Build((string Parameter, string Member)? choice = null, CancellationToken cancellation = default);

    /// <summary>The members that a parameter can stand for.</summary>
    /// <exception cref="ModelException">The model or its data is wrong, or there is no such parameter.</exception>
    List<string> MembersOf(string parameter);

    static IModelFile Open(ModelInput input) => LinearFile.Takes(input.Path) ? new LinearFile(input) : new Compilation(input);
}

using System.Collections.Concurrent;
using Plm.Dsl;
using Plm.Dsl.Binding;
using Plm.Dsl.Formats;

namespace Plm.Server;

/// <summary>
/// Remembers how recent short models were parsed and bound, since clients send the same text again and again with other data. It keeps
/// no data files, settings or results, and no answer depends on it.
/// </summary>
internal sealed class ModelCache
{
    private const int MostModels = 64;
    private const int LongestText = 16_000;

    private readonly ConcurrentDictionary<(string Path, string Text), BoundModel> models = [];

    /// <summary>The class of a model that there is no time to read. The header comes first, so the start of the text is enough.</summary>
    public static ModelClass ClassOf(ModelInput input) =>
        LinearFile.Takes(input.Path)
            ? ModelClass.Pseudolinear
            : BoundModel.Of(input.Path, input.Text[..Math.Min(input.Text.Length, LongestText)]).Source.Class;

    public IModelFile Open(ModelInput input)
    {
        if (LinearFile.Takes(input.Path) || input.Path.Length + input.Text.Length > LongestText)
            return IModelFile.Open(input);
        if (!models.TryGetValue((input.Path, input.Text), out var model))
        {
            if (models.Count >= MostModels)
                models.Clear();
            models[(input.Path, input.Text)] = model = BoundModel.Of(input.Path, input.Text);
        }

        return new Compilation(model, input);
    }
}

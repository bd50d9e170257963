using System.Text.RegularExpressions;
using Cbf.Files;
using Cbf.Robots;
using Cbf.Simulation.Campaigns;

namespace Cbf.Cli;

/// <summary>
/// The runs of a campaign that went wrong, each saved as a scenario that is named for its kind and its seed.
/// </summary>
internal sealed class SavedSetbacks
{
    private static readonly string SavedName =
        $@"^({string.Join('|', Enum.GetValues<SetbackKind>().Select(NameOf))})-\d+\.toml$";

    private readonly Invocation _cli;
    private readonly string _folder;
    private readonly Setback[] _saved;

    public SavedSetbacks(Invocation cli, IEnumerable<Setback> setbacks)
    {
        (_cli, _folder) = (cli, cli.OutPath("setbacks"));

        // The steps of a climb can share a seed. They are much alike, so one of them will do.
        _saved = [.. setbacks.OrderBy(setback => setback.Kind).DistinctBy(PathOf)];
        ForgetEarlierOnes();
        foreach (Setback setback in _saved)
        {
            string comment = setback.Kind == SetbackKind.MissedGoal
                ? $"A run of cbf verify in which the robot {Shortfall.Of(setback.Result)}. cbf simulate repeats it."
                : CampaignVerdict.Comment(setback.Result);
            ScenarioFile.Write(PathOf(setback), setback.Run, comment);
        }
    }

    public IEnumerable<object> Fields =>
        _saved.Select(setback => new { setback.Kind, setback.Run.Seed, File = PathOf(setback) });

    public void Tell()
    {
        if (_saved.Length > 0)
        {
            _cli.Line($"Up to {Setback.MostOfAKind} runs of each kind that went wrong are in {_folder}. To repeat one:");
            _cli.Line($"  cbf simulate \"{PathOf(_saved[0])}\"");
        }
    }

    private static string NameOf(SetbackKind kind) => SnakeCase.Of($"{kind}").Replace('_', '-');

    private string PathOf(Setback setback) => Path.Combine(_folder, $"{NameOf(setback.Kind)}-{setback.Run.Seed}.toml");

    /// <summary>Those of an earlier campaign would pass for this one's.</summary>
    private void ForgetEarlierOnes()
    {
        string[] files = Directory.Exists(_folder) ? Directory.GetFiles(_folder) : [];
        foreach (string file in files.Where(file => Regex.IsMatch(Path.GetFileName(file), SavedName)))
        {
            File.Delete(file);
        }
    }
}

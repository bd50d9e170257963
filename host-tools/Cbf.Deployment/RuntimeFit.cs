namespace Cbf.Deployment;

/// <summary>Compares the native code that an image needs with a board's, and reasons from that which runtime to try.</summary>
internal sealed class RuntimeFit
{
    private readonly BoardRuntime board;
    private readonly Version? installed;
    private readonly string target;
    private readonly Misfit[] misfits;

    /// <param name="wantedTarget">The target that the user or the robot file names.</param>
    /// <param name="installed">The build that was installed a moment ago, if one was.</param>
    public RuntimeFit(DeviceImage image, BoardRuntime board, string wantedTarget, Version? installed)
    {
        this.board = board;
        this.installed = installed;
        target = TargetFor(board.Target ?? wantedTarget, wantedTarget);
        misfits = [.. image.Assemblies.Select(Compare).OfType<Misfit>()];
    }

    /// <summary>How a library on the board stands to the one that the image needs.</summary>
    private enum Age
    {
        Unknown,
        Older,
        Newer,
    }

    public bool Fits => misfits.Length == 0;

    /// <summary>Whether the board's build and this target's are numbered by one counter.</summary>
    private bool HasOurTarget => board.Target == target;

    /// <summary>Null where the libraries do not tell, or disagree.</summary>
    private Age? BoardsAge =>
        misfits.Select(misfit => misfit.Age).Where(age => age != Age.Unknown).Distinct().ToArray() is [Age age] ? age : null;

    public string Refusal()
    {
        string name = $"{board.Target} {board.Version}".Trim();
        return $"the board's runtime{(name == "" ? "" : $", {name},")} does not fit this firmware, so nothing was deployed."
            + string.Concat(misfits.Select(misfit => $"\n  {misfit.Text}"))
            + $"\n{Advice()}";
    }

    /// <summary>The board's own target if it is one of ours, and otherwise one of ours for its chip.</summary>
    private static string TargetFor(string onBoard, string wanted) => new[] { onBoard, wanted }
        .Concat(Runtimes.Targets)
        .First(name => Runtimes.Targets.Contains(name) && Runtimes.IsS3(name) == Runtimes.IsS3(onBoard));

    private Misfit? Compare(DeviceAssembly needed)
    {
        BoardRuntime.Library? found = board.Find(needed.Name);
        if (needed.NativeChecksum == 0 || needed.NativeChecksum == found?.Checksum)
        {
            return null;
        }

        if (found is null)
        {
            return new Misfit($"{needed.Name} has no native code on the board", Age.Unknown);
        }

        string checksums = $"{needed.Name} (board 0x{found.Checksum:X8}, image 0x{needed.NativeChecksum:X8})";
        if (found.Version is null || needed.NativeVersion is null || found.Version == needed.NativeVersion)
        {
            return new Misfit($"{checksums} differs", Age.Unknown);
        }

        return found.Version > needed.NativeVersion
            ? new Misfit($"{checksums} is newer on the board: {found.Version}, not {needed.NativeVersion}", Age.Newer)
            : new Misfit($"{checksums} is older on the board: {found.Version}, not {needed.NativeVersion}", Age.Older);
    }

    private string Advice()
    {
        if (Runtimes.ThatShouldFit(target).FirstOrDefault(IsWorthTrying) is { } build)
        {
            return $"{build} should fit: flash again with --runtime-target {target} --runtime-version {build}. "
                + $"If you have tried that, {HowToSearch()}";
        }

        return $"No other build of {target} is known to fit. To find one, {HowToSearch()}";
    }

    private bool IsWorthTrying(Version build)
    {
        if (build == board.Version || build == installed)
        {
            return false;
        }

        if (!HasOurTarget || board.Version is null)
        {
            return true;
        }

        return BoardsAge switch
        {
            Age.Newer => build < board.Version,
            Age.Older => build > board.Version,
            _ => true,
        };
    }

    private string HowToSearch()
    {
        string which = (HasOurTarget ? BoardsAge : null) switch
        {
            Age.Newer => "an earlier build than the board's",
            Age.Older => "a later build than the board's",
            _ => "another build",
        };
        return $"give --runtime-target {target} and, as --runtime-version, {which} from nanoFramework's list of published images. "
            + "Go earlier while a library is newer on the board, and later while one is older.";
    }

    private sealed record Misfit(string Text, Age Age);
}

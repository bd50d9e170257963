using System.Security.Cryptography;
using System.Text;
using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Setup;

/// <summary><see cref="SetupChecks.Steps"/> has their order.</summary>
internal enum SetupStep
{
    Link,
    Sensors,
    Timing,
    Wheels,
    Hang,
    Odometry,
    Gyro,
    Motors,
    Body,
    Camera,
    Start,
}

/// <summary>
/// The steps that have passed, in a file. Each is kept with a digest of all that it rests on, and counts only while
/// that is the same.
/// </summary>
/// <param name="path">Of the file.</param>
/// <param name="board">Whatever tells this board from another.</param>
internal sealed class SetupProgress(string path, string board)
{
    public const int Format = 1;

    private const int MostChanges = 32;

    private readonly SortedDictionary<SetupStep, Entry> _entries = [];

    public string Path => path;

    /// <summary>The source of the camera that this run uses, if any.</summary>
    public string? Camera { get; init; }

    public void Load()
    {
        if (!File.Exists(path))
        {
            return;
        }

        try
        {
            IReadOnlyList<TomlValue>? steps = TomlFile.Load(path).Root(Format, "step").Optional("step")?.AsArray();
            foreach (TomlValue value in steps ?? [])
            {
                TomlTable step = value.AsTable("name", "basis", "finding", "unwritten", "pack");
                TomlChange[] changes = [.. step["unwritten"].AsArray(0, MostChanges).Select(ReadChange)];
                Finding finding = Finding.Pass(step["finding"].AsString()) with
                {
                    Changes = changes,
                    Pack = step.Optional("pack")?.AsString(),
                };
                _entries[step["name"].AsChoice<SetupStep>()] = new Entry(step["basis"].AsString(), finding);
            }
        }
        catch (InputException damage)
        {
            string cause = $"{damage.Cause} To drop this progress, give --start-over.";
            throw new InputException(path, damage.Line, cause, damage);
        }
    }

    public bool Has(SetupStep step) => _entries.ContainsKey(step);

    /// <summary>What the step found, if that still holds for this robot and board.</summary>
    public Finding? Recall(SetupStep step, RobotSpec robot) =>
        _entries.GetValueOrDefault(step) is { } entry && entry.Basis == Basis(step, robot) ? entry.Finding : null;

    public void Keep(SetupStep step, RobotSpec robot, Finding finding)
    {
        _entries[step] = new Entry(Basis(step, robot), finding);
        Save();
    }

    public void Forget(params SetupStep[] steps)
    {
        Array.ForEach(steps, step => _entries.Remove(step));
        if (File.Exists(path))
        {
            Save();
        }
    }

    private static TomlChange ReadChange(TomlValue value)
    {
        IReadOnlyList<TomlValue> parts = value.AsArray(3, 3);
        (string key, string literal) = (parts[1].AsString(), parts[2].AsString());
        bool isPlain = key.Length > 0 && key.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_')
            && literal.Length > 0 && literal.All(letter => char.IsAsciiDigit(letter) || "[], .+-eE".Contains(letter));
        return isPlain
            ? new TomlChange(parts[0].AsChoice("body", "motors", "pose"), key, literal)
            : throw value.Error("this is not a key of a robot file with a number.");
    }

    private string Basis(SetupStep step, RobotSpec robot)
    {
        // What a tape and a camera have measured holds whatever the board and its wires.
        string text = step switch
        {
            SetupStep.Body => FormattableString.Invariant($"{step} {robot.Body.RadiusM}"),
            SetupStep.Camera or SetupStep.Start => $"{step} {Camera}",
            _ => BasisOnBoard(step, robot),
        };
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)), 0, 16);
    }

    private string BasisOnBoard(SetupStep step, RobotSpec robot)
    {
        (BodySpec body, PoseSpec pose) = (robot.Body, robot.Pose);
        object wheels = (body.WheelDiameterM, body.TrackWidthM, body.EncoderCountsPerTurn);
        object? own = step switch
        {
            SetupStep.Odometry => (wheels, pose.DriftPerM, pose.HeadingDriftPerM, pose.HeadingDriftPerRad),
            SetupStep.Gyro => wheels,

            // The grip that is left to brake with depends on the limits.
            SetupStep.Motors => (body, robot.Motors, robot.Limits),
            _ => null,
        };
        SignsSpec signs = step < SetupStep.Gyro ? robot.Signs with { Gyro = 1 } : robot.Signs;
        return FormattableString.Invariant($"{step} {board} {robot.Pins} {signs} {robot.Loop} {own}");
    }

    private void Save()
    {
        static string Row(TomlChange change) =>
            TomlLiteral.List([TomlLiteral.Of(change.Table), TomlLiteral.Of(change.Key), TomlLiteral.Of(change.Literal)]);
        static string PackLine(Finding finding) => finding.Pack is { } pack ? $"pack = {TomlLiteral.Of(pack)}\n" : "";
        IEnumerable<string> steps = _entries.Select(entry => $"""

            [[step]]
            name = {TomlLiteral.Of(entry.Key)}
            basis = {TomlLiteral.Of(entry.Value.Basis)}
            finding = {TomlLiteral.Of(entry.Value.Finding.Text)}
            unwritten = {TomlLiteral.List(entry.Value.Finding.Changes.Select(Row))}
            {PackLine(entry.Value.Finding)}
            """);
        string head = $"# The steps of cbf setup that have passed.\nformat = {Format}\n";
        AtomicFile.WriteText(path, head + string.Concat(steps));
    }

    private sealed record Entry(string Basis, Finding Finding);
}

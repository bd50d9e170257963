using Cbf.Files;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Setup;

/// <summary>
/// Goes through the steps in order, until one fails or waits. It alone writes the robot file and the progress.
/// </summary>
/// <param name="user">For the text.</param>
/// <param name="builder">Agrees to each write.</param>
/// <param name="progress">Of earlier runs, and of this one.</param>
/// <param name="robot">As the file has it.</param>
/// <param name="robotPath">Null for a robot that has no file of its own.</param>
internal sealed class SetupRun(
    IDialogue user, Builder builder, SetupProgress progress, RobotSpec robot, string? robotPath)
{
    /// <summary>New signs mend a step at once, and a loop's new times may need a second try. More would go round in circles.</summary>
    private const int MostRepeats = 2;

    private readonly List<StepResult> results = [];
    private RobotSpec robot = robot;

    public IReadOnlyList<StepResult> Run(SetupChecks checks)
    {
        foreach (SetupStep step in checks.Steps)
        {
            bool hasStopped = results.Exists(result => result.Status is StepStatus.Failed or StepStatus.Waiting);
            results.Add(hasStopped ? new StepResult(step, StepStatus.NotReached, "") : TakeUntilMended(step, checks));
        }

        return results;
    }

    /// <summary>Whether a pass is remembered. The other steps are quick and move nothing, so each run repeats them.</summary>
    private static bool IsKept(SetupStep step) => step >= SetupStep.Wheels;

    private static bool ChecksWiring(SetupStep step) => step is SetupStep.Sensors or SetupStep.Wheels or SetupStep.Hang;

    /// <summary>A step that failed is taken again once the board has the values that it proposed.</summary>
    private StepResult TakeUntilMended(SetupStep step, SetupChecks checks)
    {
        StepResult last = Take(step, checks);
        StepResult result = last;
        for (int repeats = 0; repeats < MostRepeats && last is { Status: StepStatus.Failed, Stored: true }; repeats++)
        {
            last = Take(step, checks);
            bool proposesMore = last.Changes.Count > 0;
            result = proposesMore ? last : result with { Status = last.Status, Finding = last.Finding };
        }

        return result;
    }

    private StepResult Take(SetupStep step, SetupChecks checks)
    {
        user.Line($"Step {results.Count + 1} of {checks.Steps.Count}: {SetupChecks.Title(step)}");
        bool hasNewMeasurements = HasNewMeasurements(step, checks);
        Finding? earlier = IsKept(step) && !hasNewMeasurements ? progress.Recall(step, robot) : null;
        if (earlier is null && progress.Has(step) && !hasNewMeasurements)
        {
            user.Line("  The board, the robot file or the camera has changed since this step passed.");
        }

        Finding finding = earlier ?? Check(step, checks);
        Show(finding, earlier is not null);
        bool isKept = IsKept(step) && finding.Status == StepStatus.Passed;
        if (isKept && earlier is null)
        {
            // Before the question, so that Ctrl-C there loses no measurement.
            progress.Keep(step, robot, finding);
        }

        bool isWritten = finding.Changes.Count > 0 && Offer(finding.Changes);
        if (isKept && isWritten)
        {
            progress.Keep(step, robot, finding with { Changes = [] });
        }

        bool isStored = isWritten && checks.TryStore(robot);
        if (isStored)
        {
            user.Propose("  Stored on the board.");
        }

        // A guided run's later drives rely on what the earlier steps have measured.
        StepStatus pending = checks.Measuring is null ? StepStatus.NotWritten : StepStatus.Waiting;
        bool isPending = isKept && finding.Changes.Count > 0 && !isWritten;
        return new StepResult(step, isPending ? pending : finding.Status, finding.Text)
        {
            Resumed = earlier is not null,
            Changes = finding.Changes,
            Written = isWritten,
            Stored = isStored,
        };
    }

    /// <summary>The builder has given something that an earlier pass of the step did not have.</summary>
    private bool HasNewMeasurements(SetupStep step, SetupChecks checks) => step switch
    {
        SetupStep.Odometry => checks.Odometry is not null,
        SetupStep.Camera => checks.Measuring?.Camera is { HasDraft: false },
        SetupStep.Motors =>
            checks.Pack is { } pack && progress.Recall(step, robot) is { } earlier && earlier.Pack != pack.Text,
        _ => false,
    };

    private Finding Check(SetupStep step, SetupChecks checks)
    {
        Finding finding;
        try
        {
            finding = checks.Run(step, robot);
        }
        catch (UnansweredException missing)
        {
            return Finding.Wait(missing.Message);
        }
        catch (Exception problem) when (problem is InputException or LinkLostException)
        {
            // The step was cut short, which says nothing against the earlier ones.
            return Finding.Fail(Words.Capitalised(problem.Message));
        }

        if (finding.Status == StepStatus.Failed)
        {
            // Wires will be moved next, which may undo whatever has passed.
            progress.Forget(ChecksWiring(step) ? SetupChecks.StepsOfTheBoard : [step]);
        }

        if (step == SetupStep.Camera && finding.Status == StepStatus.Passed)
        {
            // A new survey knows neither how the marker sits, nor where the start is.
            progress.Forget(SetupStep.Odometry, SetupStep.Start);
        }

        if (step == SetupStep.Odometry && finding.Status == StepStatus.Passed && checks.Measuring?.Camera is not null)
        {
            // How the marker sits now reaches the tracker file only by that step.
            progress.Forget(SetupStep.Start);
        }

        if (step == SetupStep.Camera && finding.Status == StepStatus.NotNeeded)
        {
            // Wheels that are taped next must not pass, in a later run, for a drive before the camera.
            progress.Forget(SetupStep.Camera);
        }

        return finding;
    }

    private void Show(Finding finding, bool isEarlier)
    {
        if (finding.Status is StepStatus.Passed or StepStatus.Failed)
        {
            bool holds = finding.Status == StepStatus.Passed;
            string verdict = holds ? "passed" : "FAILED";
            user.Verdict(holds, $"  {verdict}{(isEarlier ? " earlier" : "")}: {finding.Text}");
        }
        else
        {
            user.Line($"  {Words.Of(finding.Status)}: {finding.Text}");
        }
    }

    private bool Offer(IReadOnlyList<TomlChange> changes)
    {
        foreach (TomlChange change in changes)
        {
            user.Propose($"    {change.Table}.{change.Key} = {change.Literal}");
        }

        if (robotPath is null || !builder.AgreesToWrite(robotPath))
        {
            return false;
        }

        RobotFile.Update(robotPath, changes);
        RobotSpec updated = RobotFile.Load(robotPath);
        builder.ForgetSightings(robot.Signs, updated.Signs);
        robot = updated;
        user.Propose($"  Updated {robotPath}.");
        return true;
    }
}

/// <summary>A step as <c>--json</c> gives it.</summary>
internal sealed record StepResult(SetupStep Name, StepStatus Status, string Finding)
{
    /// <summary>It passed in an earlier run.</summary>
    public bool Resumed { get; init; }

    public IReadOnlyList<TomlChange> Changes { get; init; } = [];

    public bool Written { get; init; }

    /// <summary>The board has the written values too, for good.</summary>
    public bool Stored { get; init; }
}

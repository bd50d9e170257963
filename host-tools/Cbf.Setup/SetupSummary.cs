namespace Cbf.Setup;

/// <summary>How a run of the set-up ended, and what the builder is to do next.</summary>
internal sealed class SetupSummary(IReadOnlyList<StepResult> steps, string? robotPath, bool isVirtual)
{
    private readonly StepResult? stop =
        steps.FirstOrDefault(step => step.Status is StepStatus.Failed or StepStatus.Waiting);

    /// <summary>The command that drives the robot once a guided run is complete. Null for any other run.</summary>
    public string? LiveCommand { get; init; }

    /// <summary>No step failed, and none waits.</summary>
    public bool HasRunThrough => stop is null;

    /// <summary>There was no board, or no answer, so nothing has been judged.</summary>
    public bool LacksPrerequisite => stop is { Status: StepStatus.Waiting } or { Name: SetupStep.Link };

    public bool IsComplete => steps.All(step => step.Status is StepStatus.Passed or StepStatus.NotNeeded);

    public bool HasWritten => steps.Any(step => step.Written);

    public string Headline => stop switch
    {
        { Status: StepStatus.Failed } => $"Set-up FAILED at {SetupChecks.Title(stop.Name)}. Do not drive the robot yet.",
        not null => $"Set-up waits at {SetupChecks.Title(stop.Name)}.",
        _ => IsComplete ? "Set-up is complete." : "Every check passed, but the robot file is not complete yet.",
    };

    public IEnumerable<string> Next()
    {
        if (isVirtual && stop is null)
        {
            yield return "This was a rehearsal on a virtual robot. Its values are not your robot's, so keep them out of "
                + "the file of a real one.";
        }
        else if (steps.Any(step => step is { Changes.Count: > 0, Written: false }))
        {
            yield return robotPath is null
                ? "Put the values above into the robot's tables, or name its file with --robot."
                : $"Run this again with --update, to write the values above into {robotPath}.";
        }

        if (!isVirtual && steps.LastOrDefault(step => step.Written) is { Stored: false })
        {
            yield return "The board lacks the robot file's new values. Give it them with cbf send.";
        }

        if (stop is not null)
        {
            yield return stop switch
            {
                { Status: StepStatus.Waiting } => "Do what the step asks, and run this again. It goes on from there.",
                { Changes.Count: > 0, Stored: false } => "Once the file and the board have the new values, run this again.",
                _ => "Mend that, and run this again. After a change to the robot file, run cbf send first.",
            };
            yield break;
        }

        if (LiveCommand is not null)
        {
            if (!isVirtual && steps.Any(step => step is { Name: SetupStep.Start, Status: StepStatus.NotNeeded }))
            {
                yield return "Put the robot on the scenario's start, and reset the board.";
            }

            yield return $"Drive it: {LiveCommand}";
            yield break;
        }

        if (!isVirtual)
        {
            if (HasWritten || !IsComplete)
            {
                yield return "Check the mission with cbf simulate. After any edit of the files, run cbf send.";
            }

            yield return "Put the robot on its start pose, and reset the board.";
        }

        if (steps.Any(step => step.Status == StepStatus.LeftToDo))
        {
            yield return "To measure the wheels, run this again with --camera SOURCE, "
                + "or with --camera none and a tape measure.";
        }

        yield return "The project's docs/setup.md lists optional checks with a hand or an instrument.";
    }
}

using Cbf.Core;
using Cbf.Core.Guidance;
using Cbf.Core.Safety;
using Cbf.Core.Supervision;
using Cbf.SelfTest;

namespace Cbf.Deployment.Tests;

/// <summary>The self-test's recording, played on the desktop by the code that plays it on a board.</summary>
public class SelfTestTests
{
    private static readonly RecordedRun[] Recording = SelfTestRuns.Record(default);

    [Fact]
    public void The_desktop_repeats_every_run_exactly()
    {
        Replay[] runs = [.. Recording.Select(Play)];

        Assert.Equal(SelfTestRuns.Runs.Select(run => run.Steps), runs.Select(run => run.Steps));
        Assert.All(runs, run => Assert.Equal((0, 0f), (run.FirstWrongStep, run.LargestDifference)));
    }

    [Theory]
    [InlineData(0.002f)]
    [InlineData(float.NaN)]
    public void A_result_that_differs_is_reported_with_its_step(float error)
    {
        byte[] changed = [.. Recording[^1].Steps];
        BitConverter.GetBytes(BitConverter.ToSingle(changed.AsSpan(^4..)) + error).CopyTo(changed.AsSpan(^4..));

        Replay last = Play(Recording[^1] with { Steps = changed });

        Assert.Equal(last.Steps, last.FirstWrongStep);
    }

    [Fact]
    public void The_runs_reach_the_cases_that_they_are_named_for()
    {
        HashSet<object> seen = [];
        foreach (RecordedRun recorded in Recording)
        {
            Tape tape = new(recorded.Steps, isWriting: false);
            Replay run = new(recorded.Blob, tape);
            (ControlLoop loop, Inputs inputs) = (new(run.Configuration), new());
            for (int step = 0; step < run.Steps; step++)
            {
                int lastTime = inputs.TimeMicros;
                tape.Inputs(inputs);
                loop.Step(inputs);
                tape.Results(loop);
                seen.UnionWith([loop.Fault, loop.Activity, loop.Filter.Limit, .. Cases(loop, inputs, lastTime).Where(item => item.Holds).Select(item => item.Name)]);
            }
        }

        object[] cases =
        [
            Limit.Barrier, Limit.HoldAndBrake, Activity.Inside, Activity.NeedsCommand, Activity.Arrived, Fault.BadNumber,
            "two near", "NaN command", "NaN fix", "no interval", "no range to a disc", "no range to a fence",
        ];
        Assert.Empty(cases.Except(seen));
    }

    private static (string Name, bool Holds)[] Cases(ControlLoop loop, Inputs inputs, int lastTime)
    {
        Nearby[] near = loop.State == State.Running ? loop.Surroundings.Items[..loop.Surroundings.Count] : [];
        return
        [
            ("two near", near.Length >= 2),
            ("NaN command", loop.State == State.Running && float.IsNaN(inputs.Speed)),
            ("NaN fix", inputs.HasFix && float.IsNaN(inputs.FixX)),
            ("no interval", inputs.TimeMicros == lastTime),
            ("no range to a disc", near.Any(item => item.Range <= 1e-6f && item.Shape == Shape.Disc)),
            ("no range to a fence", near.Any(item => item.Range <= 1e-6f && item.Shape != Shape.Disc)),
        ];
    }

    private static Replay Play(RecordedRun recorded)
    {
        Tape tape = new(recorded.Steps, isWriting: false);
        Replay run = new(recorded.Blob, tape);
        run.Play(new ControlLoop(run.Configuration));
        Assert.Equal(recorded.Steps.Length, tape.Position);
        return run;
    }
}

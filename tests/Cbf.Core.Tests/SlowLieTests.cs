using Cbf.Robots;
using Cbf.Simulation.Campaigns;
using Xunit.Abstractions;

namespace Cbf.Core.Tests;

/// <summary>Fixes that go wrong so slowly that each agrees with the pose that the last one narrowed.</summary>
public class SlowLieTests(ITestOutputHelper output)
{
    private static readonly Scenario Tracked = PlantSpec.Choose(Scenes.Default with { DurationS = 12 }, PlantKind.Physical);

    [Theory]
    [InlineData(0.95, 0)]
    [InlineData(1.05, 0)]
    [InlineData(1, -0.01)]
    public void On_a_straight_way_they_are_doubted_and_the_wall_is_kept_clear_of(double scale, double driftMS)
    {
        // The wall is 2.4 m ahead, by when the fixes are more than 100 mm out.
        Scenario open = Tracked with { Obstacles = [], Driver = DriverKind.Parked };
        Action<Inputs, double> lie = Liar(scale, new Point(driftMS, 0));
        Recording run = (open with { DurationS = 40 }).Run((inputs, time) =>
        {
            inputs.Speed = 0.2f;
            lie(inputs, time);
        });
        Assert.InRange(run.At(run.Timed.First(entry => entry.Period.IsPoseInDoubt).TimeS).XM - open.Start.XM, 0, 0.5);
        Assert.False(run.Result.Intruded);
    }

    [Theory]
    [InlineData(1, 0, 0, 0)]
    [InlineData(0.98, 0, 0, 30)]
    [InlineData(0.95, 0, 12, 30)]
    [InlineData(1.05, 0, 12, 30)]
    [InlineData(1, 0.002, 1, 30)]
    [InlineData(1, 0.01, 20, 30)]
    public void Under_a_hostile_driver_they_are_doubted_where_slip_cannot_explain_them(double scale, double driftMS, int fewest, int most)
    {
        Recording[] runs = [.. Enumerable.Range(0, 30).Select(seed => Genes.Draw(new Random(seed), null, PlantKind.Physical)
            .Apply(Tracked).Run(Liar(scale, new Point(driftMS * Math.Cos(seed), driftMS * Math.Sin(seed)))))];
        int doubted = runs.Count(run => run.Result.DoubtPeriods > 0);
        output.WriteLine($"scale {scale}, drift {driftMS} m/s: {doubted} of 30 doubted, {runs.Count(run => run.Result.Intruded)} touched, "
            + $"by up to {-1000 * runs.Min(run => run.Result.MinClearanceM):F0} mm");
        Assert.InRange(doubted, fewest, most);
    }

    /// <summary>The fixes are scaled about the start, so that the first of them is true.</summary>
    private static Action<Inputs, double> Liar(double scale, Point driftMS) => (inputs, time) =>
    {
        Pose start = Tracked.Start;
        if (inputs.HasFix)
        {
            inputs.FixX = (float)(start.XM + (scale * (inputs.FixX - start.XM)) + (driftMS.X * time));
            inputs.FixY = (float)(start.YM + (scale * (inputs.FixY - start.YM)) + (driftMS.Y * time));
        }
    };
}

using Cbf.Core.Safety;
using Cbf.Files;
using Cbf.Geometry;
using Cbf.Reports;
using Cbf.Robots;
using Cbf.Simulation;
using Cbf.VirtualBoard;

namespace Cbf.Cli;

/// <summary>
/// The built-in scenario's robot, driven straight at its disc with the filter and without. The mission's route goes round
/// the disc and leaves the filter little to do, so this is what shows a newcomer what the filter is for.
/// </summary>
internal sealed class HeadOn
{
    /// <summary>Long enough to get to the disc, and to be seen sliding round it.</summary>
    private const double DurationS = 10;

    private readonly Scenario scenario;
    private readonly Approach guarded, unguarded;

    public HeadOn(Scenario mission, CancellationToken cancellation)
    {
        // The ramming driver aims at whatever is nearest, which at the start would be the fence.
        scenario = mission with
        {
            Driver = DriverKind.Ram,
            Weave = new WeaveSpec { AmplitudeRad = 0 },
            FenceM = [],
            WaypointsM = [],
            DurationS = DurationS,
        };
        guarded = Drive(scenario, cancellation);
        unguarded = Drive(scenario with { Filter = FilterMode.Off }, cancellation);
    }

    /// <summary>Only a contact with the filter on is a failure.</summary>
    public bool Held => guarded.ContactS is null;

    public string Sentence =>
        $"Driven straight at the disc, the same robot {unguarded.Ending} without the filter. With the filter it {guarded.Ending}.";

    public object Fields() => new
    {
        FilteredMinClearanceM = guarded.Closest.ClearanceM,
        UnfilteredContactS = unguarded.ContactS,
    };

    public void AddTo(Report report)
    {
        LineChart clearance = new LineChart("time (s)", "clearance (mm)")
            .Line("without the filter", unguarded.ClearanceMm, Ink.Vermilion)
            .Line("with the filter", guarded.ClearanceMm, Ink.Blue)
            .HorizontalLine("contact", 0);
        report.Heading("What the filter is for").Paragraph(Sentence)
            .Figure(Plan(), "The driver asks for full speed at the disc in both runs. The circles are the body where it came nearest.")
            .Figure(clearance, "From the body's rim to the disc. A run is drawn up to its first contact.")
            .Paragraph("The verdict above and the rest of this report are of the mission, whose route goes round the disc.");
    }

    private static Approach Drive(Scenario run, CancellationToken cancellation)
    {
        Approach approach = new();
        VirtualBench.Run(run, FirmwareConfiguration.Of(run, cancellation), approach, cancellation);
        return approach;
    }

    private PlanView Plan()
    {
        double bodyM = scenario.Robot.Body.RadiusM;
        Pose hit = unguarded.Closest.Pose, nearest = guarded.Closest.Pose;
        Vec nose = hit.Place() + (Vec.Toward(hit.HeadingRad) * bodyM);
        return new PlanView()
            .AddRoom(scenario.Obstacles, fence: [], Outline.None, bodyM)
            .Path("with the filter", guarded.Path, Ink.Blue)
            .Circle(null, nearest.XM, nearest.YM, bodyM, Ink.Blue, Stroke.Solid)
            .Path("without the filter", unguarded.Path, Ink.Vermilion, Stroke.Dashed)
            .Circle(null, hit.XM, hit.YM, bodyM, Ink.Vermilion, Stroke.Solid)
            .Marker("contact", nose.X, nose.Y, Symbol.Cross, Ink.Vermilion)
            .AddMission(new Point(scenario.Start.XM, scenario.Start.YM), waypoints: []);
    }

    /// <summary>The true motion up to the first contact. The simulated disc is not solid, so what follows would mean nothing.</summary>
    private sealed class Approach : IRunObserver
    {
        public StreamingPath Path { get; } = new();
        public StreamingSeries ClearanceMm { get; } = new();
        public (Pose Pose, double ClearanceM) Closest { get; private set; } = (default, double.PositiveInfinity);
        public double? ContactS { get; private set; }

        /// <summary>Completes "the robot ...".</summary>
        public string Ending => ContactS is { } timeS
            ? $"hits it after {timeS:F1} s"
            : $"stays {Words.Millimetres(Closest.ClearanceM, 0)} mm clear";

        public void OnMotion(double timeS, Pose pose, double clearanceM)
        {
            if (ContactS is not null)
            {
                return;
            }

            Path.Add(pose.XM, pose.YM);
            ClearanceMm.Add(timeS, clearanceM * 1e3);
            Closest = clearanceM < Closest.ClearanceM ? (pose, clearanceM) : Closest;
            ContactS = clearanceM < 0 ? timeS : null;
        }

        public void OnPeriod(double timeS, in PeriodRecord period)
        {
        }
    }
}

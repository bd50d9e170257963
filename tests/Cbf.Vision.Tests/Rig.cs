using Cbf.Robots;

namespace Cbf.Vision.Tests;

/// <summary>A floor as it truly is, and the tracker file that its user wrote.</summary>
internal sealed record Rig(TrackerSpec Spec, Studio Studio)
{
    /// <summary>Calibrations of three real 720p webcams.</summary>
    public static Optics WithRealLens(Optics optics, int lens)
    {
        static double View(double focalPx) => 2 * Math.Atan(640 / focalPx);
        return lens switch
        {
            0 => optics with { ViewRad = View(942), AxisPx = new Vec(19.5, 20.5), K1 = 0.153, K2 = -0.252, P1 = 0.007, P2 = 0.009 },
            1 => optics with { ViewRad = View(1008), K1 = 0.122, K2 = -0.716, K3 = 0.944 },
            _ => optics with { ViewRad = View(760), K1 = 0.081, K2 = -0.212, K3 = 0.094 },
        };
    }

    /// <summary>Five to eight markers dropped on a 3 x 2 m floor, with each tape up to 3 mm off, and a third of them just that.</summary>
    public static Rig Scattered(Random random)
    {
        int markers = random.Next(5, 9);
        Studio usual = RenderedCampaign.DrawStudio(random);
        FloorMarkerSpec[] floor = [.. Enumerable.Range(10, markers).Select(id => FloorMarkerSpec.Anywhere(id, 0.15))];
        Print[] prints = Scatter.Over(new Vec(-1.4, -0.9), new Vec(1.4, 0.9), floor, [], random);
        double printed = usual.Floor[0].SizeM / floor[0].SizeM;
        Studio studio = usual with
        {
            Floor = [.. prints.Select(print => print with { SizeM = printed * print.SizeM })],
            Robot = usual.Robot with { SizeM = printed * usual.Robot.SizeM },
        };
        double OffM() => 0.003 * Math.Clamp((3 * random.NextDouble()) - 1.5, -1, 1);
        TrackerSpec spec = TrackerSpec.Unmeasured with { Robot = Scenes.Spec.Robot, Floor = floor, Tapes = Tapes(studio, OffM) };
        return new Rig(spec, studio).ThroughAnyCamera(random);
    }

    /// <summary>The floor of set-up's rehearsal, measured without fault. How the robot's marker sits is yet to be found.</summary>
    public static Rig Rehearsed(Scenario scenario, int seed)
    {
        TrackerSpec spec = TrackerSpec.Unmeasured;
        Studio studio = Studio.Scattered(spec, scenario, seed) with { Obstacles = [] };
        RobotMarkerSpec robot = spec.Robot with { HeightM = studio.RobotHeightM };
        return new Rig(spec with { Robot = robot, Tapes = Tapes(studio, () => 0) }, studio);
    }

    public static Tape[] Tapes(Studio studio, Func<double> offM) =>
        [.. TrackerSpec.UsualPairs.Select(pair => new Tape(pair.From, pair.To, studio.LengthM(pair.From, pair.To) + offM()))];

    /// <summary>Another camera in another place, which sees the whole floor. Half have one of the real lenses.</summary>
    public Rig ThroughAnyCamera(Random random)
    {
        Optics optics = RenderedCampaign.DrawStudio(random).Optics;
        optics = random.Next(2) == 0 ? WithRealLens(optics, random.Next(3)) : optics;
        Vec[] shown = [.. Studio.Paper(Studio.Floor), new(-1.5, -1), new(1.5, -1), new(1.5, 1), new(-1.5, 1)];
        return this with { Studio = Studio with { Optics = optics.Framing(shown) } };
    }

    public SurveyResult Survey()
    {
        using Still still = new(Scenes.Draw(Studio, null));
        return FloorSurvey.From(still, Spec);
    }

    /// <summary>With the survey made, written to a file and read back.</summary>
    public Rig Stored() => Survey().Spec is { } surveyed ? this with { Spec = Scenes.Reread(surveyed) } : this;

    /// <summary>Surveyed, and stored in the frame of the simulation.</summary>
    public Rig Placed()
    {
        TrackerSpec placed = Survey().Spec.Moved(InTrackersFrame(default), default);
        return this with { Spec = Scenes.Reread(placed) };
    }

    /// <summary>A survey has its origin at the first marker, and its x axis through the second.</summary>
    public Pose InTrackersFrame(Pose truth)
    {
        if (Spec.Layout == FloorLayout.Declared)
        {
            return truth;
        }

        Vec axis = (Studio.Floor[1].CenterM - Studio.Floor[0].CenterM).Unit;
        Vec place = (new Vec(truth.XM, truth.YM) - Studio.Floor[0].CenterM).TurnedBack(axis);
        return new Pose(place.X, place.Y, truth.HeadingRad - axis.Angle);
    }

    private sealed class Still(Picture picture) : IPictureSource
    {
        private bool _isRead;

        public Frame? Read(Picture spare)
        {
            Frame? frame = _isRead ? null : new Frame(picture, 0);
            _isRead = true;
            return frame;
        }

        public void Dispose() => _isRead = true;
    }
}

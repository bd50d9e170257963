using Cbf.Core.Drive;
using Cbf.Core.Estimation;
using Cbf.Core.Safety;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;
using Cbf.Files;
using Cbf.Robots;
using Cbf.Simulation.Campaigns;

namespace Cbf.Core.Tests;

/// <summary>The two halves of the proof in docs/safety.md, each against brute force and with no stand-off to hide behind.</summary>
public class BrakingBoundTests
{
    [Theory]
    [InlineData(0.09, 0.15, 0.03, 0.12, false, 0.8)]
    [InlineData(0.02, 0.04, 0.10, 0.05, false, 0.7)]
    [InlineData(0.20, 0.35, 0.20, 0.30, false, 0.6)]
    [InlineData(0.09, 0.15, 0.03, 0.12, true, 0.55)]
    [InlineData(0.02, 0.04, 0.03, 0.12, true, 0.55)]
    public void No_robot_travels_or_turns_further_than_its_bounds_and_some_come_near(
        double quickest, double slowest, double mismatch, double tolerance, bool isPhysical, double leastUse)
    {
        RobotSpec robot = RobotFile.Reference;
        robot = robot with { Motors = robot.Motors with { TimeConstantS = new(quickest, slowest), Mismatch = mismatch, SpeedTolerance = tolerance } };
        PlantKind kind = isPhysical ? PlantKind.Physical : PlantKind.Ideal;
        Scenario scenario = PlantSpec.Choose(Scenes.Open with { Robot = robot }, kind);
        Configuration configuration = scenario.Configure();
        Random random = new(4);
        double[] used = new double[6];
        for (int run = 0; run < 500; run++)
        {
            used = [.. used.Zip(StopAudit.UsedShares(Genes.Draw(random, DriverKind.Parked, kind).Apply(scenario), configuration, random), Math.Max)];
        }

        Assert.All(used, share => Assert.InRange(share, 0.05, 1));
        Assert.InRange(used[0], leastUse, 1);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_cut_in_the_midst_of_a_reversal_leaves_the_slowest_robot_within_its_band(int sign)
    {
        Configuration configuration = Scenes.Default.Configure();
        (MotionConstants motion, TimingConstants timing) = (MotionConstants.Of(configuration), configuration.Timing);
        (SpeedBands bands, Motors motors, LoopWatch loop, Inputs inputs) = (new(motion), new(configuration.Drive), new(timing), new());
        double speed = 0;
        void Follow(double command, int micros) => speed = command + ((speed - command) * Math.Exp(-1e-6 * micros / motion.LongestLag));
        for (int period = 0; period < 50; period++)
        {
            loop.Update(inputs);
            bands.Update(motors, loop);
            Assert.InRange(speed, bands.SpeedLow - 1e-6, bands.SpeedHigh + 1e-6);
            motors.Command(sign * (period < 40 ? 0.15f : -0.15f), 0);

            // One deadline is missed, and the brakes are on for the rest of a long interval.
            bool isMissed = period == 41;
            int interval = (isMissed ? 3 : 1) * timing.PeriodMicros;
            Follow(motors.OlderSpeed, timing.LongestLatencyMicros);
            Follow(isMissed ? 0 : motors.Speed, interval - timing.LongestLatencyMicros);
            inputs.TimeMicros += interval;
            inputs.LastLatencyMicros = timing.LongestLatencyMicros + (isMissed ? 1000 : 0);
        }
    }

    [Fact]
    public void A_robot_file_whose_oversteer_is_beyond_the_proof_gets_a_warning()
    {
        List<InputWarning> warnings = [];
        RobotFile.Read(TomlFile.Parse(Examples.RobotText, "robot.toml", warnings.Add));
        Assert.DoesNotContain(warnings, warning => warning.Cause.Contains("swing out", StringComparison.Ordinal));
        RobotFile.Read(TomlFile.Parse(Examples.RobotText.Replace("[body]", "[body]\nmass_offset_m = 0.05"), "robot.toml", warnings.Add));
        Assert.Contains(warnings, warning => warning.Cause.Contains("m/s this robot may swing out", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("", "", null)]
    [InlineData("[pins]", "[pins]\ngyro = 'qmi8658'", "twist this robot unseen")]
    [InlineData("[0.09, 0.15]", "[0.01, 0.15]", "can spin a tyre")]
    public void A_robot_that_cannot_keep_its_pose_on_the_floor_it_declares_gets_a_warning(string from, string to, string? expected)
    {
        List<InputWarning> warnings = [];
        string text = from == "" ? Examples.RobotText : Examples.RobotText.Replace(from, to);
        RobotFile.Read(TomlFile.Parse($"{text}\n[floor]\nbump_m = 0.005\n", "robot.toml", warnings.Add));
        Assert.Equal(expected is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, warning => Assert.Contains(expected, warning.Cause));
    }

    [Fact]
    public void No_path_within_the_bounds_touches_and_some_come_near()
    {
        Random random = new(5);
        double Draw(double from, double to) => from + ((to - from) * random.NextDouble());
        Configuration configuration = Scenes.Default.Configure();
        (double tightest, int refused) = (double.MaxValue, 0);
        for (int trial = 0; trial < 30_000; trial++)
        {
            // One disc or one short fence side, anywhere near.
            double radius = 0.3 * Math.Pow(random.NextDouble(), 2), bearing = Draw(-Math.PI, Math.PI), range = 0.07 + radius + Draw(0, 0.1);
            Point near = new(range * Math.Cos(bearing), range * Math.Sin(bearing)), far = new(near.X + Draw(-0.3, 0.3), near.Y + Draw(-0.3, 0.3));
            bool isDisc = trial % 2 == 0;
            configuration.Arena.Discs = isDisc ? [(float)near.X, (float)near.Y, (float)radius] : [];
            configuration.Arena.Fence = isDisc ? [] : [(float)near.X, (float)near.Y, (float)far.X, (float)far.Y];
            Capsule obstacle = new(0, new(near.ToVec(), (isDisc ? near : far).ToVec()), 0.07 + (isDisc ? radius : 0));

            PoseEstimate pose = new(configuration.Odometry) { Error = (float)Draw(0, 0.01), HeadingError = (float)Draw(0, 0.05) };
            Surroundings surroundings = new(configuration);
            surroundings.SeeAfresh(pose);
            BrakingPath path = RandomPath(configuration, Draw, trial % 7 == 0 ? 3 : 0.5);
            if (surroundings.Gap <= 0 || !new HoldCheck().Allows(path, surroundings, null))
            {
                refused++;
                continue;
            }

            double least = Enumerable.Range(0, 60).Select(_ => obstacle.Line.DistanceTo(RandomEnd(path, pose.HeadingError, random).ToVec())).Min();
            Assert.True(least - obstacle.KeepOutM - pose.Error >= 0, $"trial {trial}");
            tightest = Math.Min(tightest, least - obstacle.KeepOutM - pose.Error);
        }

        Assert.InRange(tightest, 0, 3e-4);
        Assert.InRange(refused, 3000, 20_000);
    }

    [Theory]
    [InlineData(Math.PI, 1, true)]
    [InlineData(Math.PI, 0, false)]
    [InlineData(Math.PI / 2, 1, false)]
    [InlineData(0, 1, false)]
    public void A_body_that_may_be_touching_can_only_draw_straight_away_from_rest(double bearing, int sense, bool isAllowed)
    {
        Configuration configuration = Scenes.Open.Configure();
        configuration.Arena.Discs = [(float)(0.255 * Math.Cos(bearing)), (float)(0.255 * Math.Sin(bearing)), 0.18f];
        Surroundings surroundings = new(configuration);
        surroundings.SeeAfresh(new PoseEstimate(configuration.Odometry) { Error = 0.01f });
        BrakingPath path = new(configuration.Braking, configuration.Motion, configuration.Timing);
        path.Cover(0, 0.05f, 0, 0, 0);
        Assert.Equal(isAllowed, new HoldCheck().Allows(path, surroundings, new EscapeTerms { Sense = sense }));
    }

    [Theory]
    [InlineData(3, true)]
    [InlineData(4.7, false)]
    public void A_turn_away_that_can_come_round_to_the_obstacle_s_side_is_refused(float rightTurn, bool isAllowed)
    {
        // A wall 3 cm to the left, and 5 cm of travel to come.
        Configuration configuration = (Scenes.Open with { FenceM = [new(-9, -9), new(9, -9), new(9, 0.1), new(-9, 0.1)] }).Configure();
        Surroundings surroundings = new(configuration);
        surroundings.SeeAfresh(new PoseEstimate(configuration.Odometry));
        BrakingPath path = new(configuration.Braking) { Forward = 0.05f, Right = rightTurn, MeanRight = rightTurn };
        Assert.Equal(isAllowed, new HoldCheck().Allows(path, surroundings, null));
    }

    [Fact]
    public void The_path_may_not_reach_the_nearest_obstacle_that_was_left_off_the_list()
    {
        // Four discs behind the robot are nearer than the one ahead of it, which is 50 mm from its rim.
        Disc[] discs = [.. Enumerable.Range(0, 4).Select(i => new Disc(new(-0.11, 0.01 * (i - 1.5)), 0.002)), new(new(0.122, 0), 0.002)];
        Configuration configuration = (Scenes.Open with { Obstacles = discs }).Configure();
        Surroundings surroundings = new(configuration);
        surroundings.SeeAfresh(new PoseEstimate(configuration.Odometry));
        bool Allows(float forward) => new HoldCheck().Allows(new BrakingPath(configuration.Braking) { Forward = forward }, surroundings, null);
        Assert.DoesNotContain(surroundings.Items, item => item.Id == 4);
        Assert.Equal((true, false), (Allows(0.049f), Allows(0.051f)));
    }

    private static BrakingPath RandomPath(Configuration configuration, Func<double, double, double> draw, double widest)
    {
        (float left, float right) = ((float)draw(0, widest), (float)draw(0, widest));
        return new BrakingPath(configuration.Braking)
        {
            Forward = (float)Math.Max(0, draw(-0.01, 0.12)),
            Backward = (float)Math.Max(0, draw(-0.04, 0.04)),
            Left = left,
            Right = right,
            MeanLeft = left * (float)draw(0.2, 1),
            MeanRight = right * (float)draw(0.2, 1),
        };
    }

    /// <summary>The end of a path that spends its turn in the worst ways: all of it for a part of the travel, or the mean all along.</summary>
    private static Point RandomEnd(BrakingPath path, double headingError, Random random)
    {
        double Extreme() => Math.Clamp((3 * random.NextDouble()) - 1, 0, 1);
        (double X, double Y) Leg(double length)
        {
            (double side, double most, double mean) = random.Next(2) == 0 ? (1, path.Left, path.MeanLeft) : (-1, path.Right, path.MeanRight);
            double turn = mean + ((most - mean) * Extreme()), turned = length * mean / turn * Extreme(), straight = (length * (1 - (mean / turn))) * Extreme();
            double twist = headingError * ((2 * Extreme()) - 1), heading = twist + (side * turn * Extreme());
            return ((straight * Math.Cos(twist)) + (turned * Math.Cos(heading)), (straight * Math.Sin(twist)) + (turned * Math.Sin(heading)));
        }

        ((double X, double Y) ahead, (double X, double Y) back) = (Leg(path.Forward), Leg(path.Backward));
        return new Point(ahead.X - back.X, ahead.Y - back.Y);
    }
}

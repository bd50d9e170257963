using Cbf.Files;
using Cbf.Reports;
using Cbf.Robots;

namespace Cbf.Calibration.Motors;

/// <summary>A motor calibration in words, tables, charts and changes to the robot file.</summary>
internal sealed class MotorOutcome(MotorCalibration fit, RobotSpec robot)
{
    public static readonly string[] WheelHeaders = ["Measured", "Left", "Right"];
    public static readonly string[] FileHeaders = ["Robot file", "Now", "Fitted"];

    public bool Holds => fit.FitsTheModel && !fit.Signs.Contradict && fit.Grip is not { IsTooSlippery: true };

    public string Headline => fit switch
    {
        { Signs.Contradict: true } => "By the gyro, the wheels cannot have rolled as you said. Watch the first two steps again.",
        { Grip.IsTooSlippery: true } => "The floor is too slippery for this robot's limits.",
        { FitsTheModel: true } => "The motors fit a lag behind a dead band, "
            + $"to {Math.Max(fit.Left.ResidualM, fit.Right.ResidualM) * 1e3:F2} mm of travel.",
        _ => $"The motors do NOT fit a lag behind a dead band: {fit.ResidualShare * 100:F0} % of "
            + "the travel is unexplained. Look for slip, a flat battery or a loose encoder.",
    };

    public IEnumerable<string[]> WheelRows =>
    [
        Row("speed at full duty (m/s)", wheel => wheel.FullDutySpeedMS),
        Row("time constant (s)", wheel => wheel.TimeConstantS),
        Lags("  driving: speeding up, braking", wheel => wheel.Driving),
        Lags("  turning: speeding up, braking", wheel => wheel.Turning),
        Row("friction, as a dead band (duty)", wheel => wheel.DeadBand),
    ];

    public IEnumerable<string[]> FileRows =>
        Present.Zip(Table(fit.Motors, fit.Update(robot.Body), fit.Signs.Signs), (now, fitted) =>
            new[] { $"{now.Table}.{now.Key}", now.Literal, fitted.Literal });

    /// <summary>A sign is written only if it changes, and is no guess.</summary>
    public IEnumerable<TomlChange> Changes =>
        Table(fit.Motors, fit.Update(robot.Body), fit.Signs.AreSettled ? fit.Signs.Signs : robot.Signs).Except(Present);

    /// <summary>How the grip came about, if the robot stood on the floor.</summary>
    public string? GripLine => fit.Grip switch
    {
        null => null,
        { Slipped: true } grip => $"The tyres slipped at {grip.HeldMS2:F2} m/s^2 in a straight line. "
            + $"Less what a turn takes, and the allowance, the grip is {grip.GripMS2}.",
        var grip => "The grip could not be measured: "
            + $"the tyres held {grip.HeldMS2:F2} m/s^2, and these motors cannot make them slip. "
            + (grip.GripMS2 > GripFit.DefaultMS2 ? $"What they held shows a grip of {grip.GripMS2}."
                : $"The cautious {grip.GripMS2} stands; lower it for a slippery floor."),
    };

    /// <summary>Why the file's values differ from the measured ones, if they do.</summary>
    public string? PackLine => fit.Pack is { Boost: > 1 } pack
        ? $"The pack was at {pack.Text} V. The fitted speed and dead band are those of a full one, "
            + $"which gives the motors {100 * (pack.Boost - 1):F0} % more voltage."
        : null;

    /// <summary>All that is said below the tables.</summary>
    public IEnumerable<string> Remarks => new[] { PackLine, GripLine }.OfType<string>().Concat(Notes());

    private TomlChange[] Present => Table(robot.Motors, robot.Body, robot.Signs);

    public IEnumerable<string> Notes()
    {
        if (!fit.WasOnTheFloor)
        {
            yield return "No gyro saw a turn, so the wheels were taken to be off the ground. "
                + "On the floor they will stop more slowly: the longest time constant and the tolerances "
                + "were not narrowed, and the grip and the gyro's sign are untested. "
                + "Run this on the floor before you rely on the margins; without a gyro, give --on-floor.";
        }

        if (fit.Pack is null)
        {
            yield return "The pack's charge is not known. If it was not full, these values are too weak: "
                + "test again with --pack.";
        }

        if (fit.Grip is { IsTooSlippery: true })
        {
            yield return "On this floor the tightest turn at top speed leaves no grip to brake with. "
                + "Lower limits.turn_rate_rad_s or limits.speed_m_s, and test again.";
        }

        if (fit.Grip?.Suited is { } suited)
        {
            Bounds now = robot.Limits.SpeedMS;
            string limits = TomlLiteral.Of(Math.Max(now.Min, -suited.SpeedMS), Math.Min(now.Max, suited.SpeedMS));
            yield return $"A speed limit of {suited.SpeedMS} m/s suits this floor better. It leaves a grip of "
                + $"{suited.GripMS2} to speed up and brake with, so a run of {SuitedSpeed.TripM} m should take less time. "
                + $"Set limits.speed_m_s = {limits}, and test again.";
        }

        if (!fit.Signs.AreSettled)
        {
            string finding = fit.Signs.Signs == robot.Signs
                ? "The signs agree with each other, but so would those of a robot that drives backwards."
                : "Some signs are wrong. Those shown are a guess, and are not written.";
            yield return finding
                + " To settle them, watch the first two steps and give --left-rolled and --right-rolled.";
        }
    }

    public Report ToReport()
    {
        string? notes = Notes().Any() ? string.Join(' ', Notes()) : null;
        Outcome ifItHolds = notes is null ? Outcome.Pass : Outcome.Caution;
        return new Report($"Motor calibration of the robot \"{robot.Name}\"")
            .Verdict(Holds ? ifItHolds : Outcome.Fail, Headline, notes)
            .Heading("Values").Table(WheelHeaders, WheelRows).Table(FileHeaders, FileRows)
            .Paragraph($"{PackLine} {GripLine ?? "The grip was not tested."}".Trim())
            .Heading("The fit")
            .Figure(Chart("left", fit.Left), Caption("left"))
            .Figure(Chart("right", fit.Right), Caption("right"));
    }

    public object ToJson(bool updated, string reportPath)
    {
        static object Of(WheelFit wheel) => new { wheel.FullDutySpeedMS, wheel.TimeConstantS, wheel.DeadBand, wheel.ResidualM };
        MotorsSpec motors = fit.Motors;
        return new
        {
            Left = Of(fit.Left),
            Right = Of(fit.Right),
            Motors = new
            {
                motors.FullDutySpeedMS,
                motors.SpeedTolerance,
                motors.Mismatch,
                TimeConstantS = new[] { motors.TimeConstantS.Min, motors.TimeConstantS.Max },
                motors.DeadBand,
                motors.DeadBandTolerance,
            },
            fit.GripMS2,
            fit.MassOffsetM,
            GripMeasured = fit.Grip?.Slipped ?? false,
            SuitedSpeedMS = fit.Grip?.Suited?.SpeedMS,
            PackBoost = fit.Pack?.Boost,
            fit.Signs.Signs,
            SignsSettled = fit.Signs.AreSettled,
            OnTheFloor = fit.WasOnTheFloor,
            Updated = updated,
            Report = reportPath,
        };
    }

    private static TomlChange[] Table(MotorsSpec motors, BodySpec body, SignsSpec signs) =>
    [
        new("body", "grip_m_s2", TomlLiteral.Of(body.GripMS2)),
        new("body", "mass_offset_m", TomlLiteral.Of(Math.Round(PhysicalFit.MassOffsetM(body), 6))),
        new("motors", "full_duty_speed_m_s", TomlLiteral.Of(motors.FullDutySpeedMS)),
        new("motors", "speed_tolerance", TomlLiteral.Of(motors.SpeedTolerance)),
        new("motors", "mismatch", TomlLiteral.Of(motors.Mismatch)),
        new("motors", "time_constant_s", TomlLiteral.Of(motors.TimeConstantS.Min, motors.TimeConstantS.Max)),
        new("motors", "dead_band", TomlLiteral.Of(motors.DeadBand)),
        new("motors", "dead_band_tolerance", TomlLiteral.Of(motors.DeadBandTolerance)),
        new("signs", "left_motor", TomlLiteral.Of(signs.LeftMotor)),
        new("signs", "right_motor", TomlLiteral.Of(signs.RightMotor)),
        new("signs", "left_encoder", TomlLiteral.Of(signs.LeftEncoder)),
        new("signs", "right_encoder", TomlLiteral.Of(signs.RightEncoder)),
        new("signs", "gyro", TomlLiteral.Of(signs.Gyro)),
    ];

    private static string Caption(string side) =>
        $"The {side} wheel's mean speed over each period, in all steps: driven, then braked.";

    private LineChart Chart(string side, WheelFit wheel)
    {
        LineChart chart = new("time since the step began (s)", $"{side} wheel (m/s)");
        foreach ((int i, MotorStep step) in fit.Steps.Index())
        {
            chart.Line(i == 0 ? "fitted" : null, wheel.Speeds(step).Select(point => (point.TimeS, point.FittedMS)), Ink.Blue);
        }

        chart.Scatter("measured", fit.Steps.SelectMany(wheel.Speeds).Select(point => (point.TimeS, point.MeasuredMS)), Ink.Orange);
        return chart;
    }

    private string[] Lags(string name, Func<WheelFit, Response> of) =>
        [name, .. new[] { of(fit.Left), of(fit.Right) }.Select(response =>
            $"{response.RisingS:F4}, {response.FallingS:F4}")];

    private string[] Row(string name, Func<WheelFit, Measured> of) =>
        [name, .. new[] { of(fit.Left), of(fit.Right) }.Select(measured => $"{measured.Value:F4} +/- {measured.Tolerance:F4}")];
}

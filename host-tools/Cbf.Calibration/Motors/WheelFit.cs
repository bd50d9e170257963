using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Calibration.Motors;

/// <summary>A value, and how far either way the truth may lie.</summary>
public readonly record struct Measured(double Value, double Tolerance)
{
    internal double Least => Value - Tolerance;
    internal double Most => Value + Tolerance;

    /// <summary>The least range that holds them all.</summary>
    internal static Measured Spanning(params IReadOnlyList<Measured> all)
    {
        (double least, double most) = (all.Min(each => each.Least), all.Max(each => each.Most));
        return new Measured((least + most) / 2, (most - least) / 2);
    }
}

/// <summary>One wheel's own gain, friction and lags, from driving straight and from turning on the spot.</summary>
public sealed class WheelFit
{
    /// <summary>The PWM's 11 bits, after its driver's four decimals.</summary>
    private const double DutyStep = (1.0 / 2048) + 1e-4;

    /// <summary>
    /// A robot that turns on the spot throws its centre of mass outwards, which helps one wheel and hinders the other. That
    /// cancels between the two ways round, so neither turn can be fitted alone for a tolerance. This is the error left,
    /// on the fleet.
    /// </summary>
    private const double TurningLagShare = 0.06;

    private readonly Wheel _wheel;
    private readonly MotorStep[] _turns;

    internal WheelFit(IReadOnlyList<MotorStep> all, Wheel wheel, RobotSpec robot)
    {
        _wheel = wheel;
        CountsWithItsDuty = all.Sum(step => step.Duty.Of(wheel) * step.Counts.Of(wheel)) > 0;
        MetresPerCount = (CountsWithItsDuty ? 1 : -1) * robot.Body.MetresPerCount(wheel);
        ResponseFit fit = new(wheel, MetresPerCount);
        (MotorStep[] straight, MotorStep[] turns, _) = StepPlan.Sort(all);
        (straight, _turns) = (Array.FindAll(straight, fit.KeepsTurning), Array.FindAll(turns, fit.KeepsTurning));
        if (straight.SelectMany(step => step.Samples).Select(sample => Math.Abs(sample.Duty.Of(wheel))).Distinct()
            .Count() < 3)
        {
            throw new InputException(
                $"the {wheel.Name()} wheel turned at too few of the duties to be fitted. "
                    + "Check the battery, and that the wheel turns freely.");
        }

        Driving = fit.Fit(straight);
        Turning = _turns.Length > 0 ? fit.FitTurns(_turns, Driving.SlopeMS) : Driving;

        // Fitting each step alone shows the fit's own error, and where the motor is not the model.
        Response[] gains = [.. straight.Select(step => fit.Fit([step], offsetMS: Driving.OffsetMS))];
        Response[] frictions = [.. straight.Select(step => fit.Fit([step], slopeMS: Driving.SlopeMS))];
        static Measured Measure(Response whole, Response[] alone, Func<Response, double> of, double floor) =>
            new(of(whole), floor + alone.Select(each => Math.Abs(of(each) - of(whole))).Append(0).Max());

        // One count, over the least change of speed that the steps make, is an error in time; over a hold, in duty.
        double countS = Math.Abs(MetresPerCount) / (0.2 * Driving.SlopeMS);
        double countDuty = countS * 0.2 / StepTests.HoldS(robot);
        double lagFloor = StepTests.WriteS + countS, dutyFloor = DutyStep + (2 * countDuty);
        DeliveredSpeedMS = Measure(Driving, gains, each => each.FullDutySpeedMS, Driving.SlopeMS * dutyFloor);
        FullDutySpeedMS =
            DeliveredSpeedMS with { Tolerance = DeliveredSpeedMS.Tolerance + (Driving.SlopeMS * WriteLoss(robot.Loop)) };
        DeadBand = Measured.Spanning(
            Measure(Driving, frictions, each => each.DeadBand, dutyFloor), new(Turning.DeadBand, dutyFloor));
        TimeConstantS = Measured.Spanning(
            Measure(Driving, frictions, each => each.RisingS, lagFloor),
            Measure(Driving, frictions, each => each.FallingS, lagFloor),
            new(Turning.RisingS, lagFloor + (TurningLagShare * Turning.RisingS)),
            new(Turning.FallingS, lagFloor + (TurningLagShare * Turning.FallingS)));
        ResidualM = fit.ResidualM(straight, Driving);
        ResidualShare = ResidualM / straight.Average(step => Math.Abs(TravelM(step)));
    }

    public Measured FullDutySpeedMS { get; }

    /// <summary>Its range holds driving and turning, speeding up and braking. Friction is no part of it.</summary>
    public Measured TimeConstantS { get; }

    /// <summary>The wheel's friction, as a duty. Its range holds driving and turning.</summary>
    public Measured DeadBand { get; }

    /// <summary>The encoder counts up while the duty is positive.</summary>
    public bool CountsWithItsDuty { get; }

    /// <summary>The root mean square of the travel that the fit leaves unexplained, and that as a share of a step's travel.</summary>
    public double ResidualM { get; }
    public double ResidualShare { get; }

    /// <summary>What the wheel does under this firmware, whose writes cost both wheels alike.</summary>
    internal Measured DeliveredSpeedMS { get; }
    internal Response Driving { get; }
    internal Response Turning { get; }

    /// <summary>Signed, so that travel follows the duty whichever way the encoder counts.</summary>
    internal double MetresPerCount { get; }

    /// <summary>The mean speed over each period of a step, as measured and as fitted.</summary>
    public IEnumerable<(double TimeS, double MeasuredMS, double FittedMS)> Speeds(MotorStep step)
    {
        double[] fitted = (_turns.Contains(step) ? Turning : Driving).Travel(step, _wheel);
        for (int i = 1; i < fitted.Length; i++)
        {
            (StepSample from, StepSample to) = (step.Samples[i - 1], step.Samples[i]);
            double seconds = to.TimeS - from.TimeS;
            double measured = (to.Counts.Of(_wheel) - from.Counts.Of(_wheel)) * MetresPerCount;
            yield return (to.TimeS - (seconds / 2), measured / seconds, (fitted[i] - fitted[i - 1]) / seconds);
        }
    }

    internal double TravelM(MotorStep step) => step.Counts.Of(_wheel) * MetresPerCount;

    /// <summary>The wheels brake while new duties are written, so a motor is faster than it seems by up to this share.</summary>
    internal static double WriteLoss(LoopSpec loop) => StepTests.WriteS / (loop.PeriodS - StepTests.WriteS);
}

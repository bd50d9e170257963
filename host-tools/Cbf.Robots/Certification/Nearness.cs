using Cbf.Files;

namespace Cbf.Robots;

/// <summary>How near a robot goes to things, and what would let it go nearer, in two sentences for its builder.</summary>
internal sealed class Nearness(RobotSpec robot, RobotCertificate certificate)
{
    public string HowNear()
    {
        StandOffBudget budget = new(robot, certificate);
        IReadOnlyList<BudgetLine> lines = budget.Lines();
        double facingM = Math.Max(budget.BarrierHeadOnM, lines.Sum(line => line.AtRestM));
        return $"Robot \"{robot.Name}\" goes to about {Length(facingM)} from a thing that it faces, plus the error of its pose. "
            + $"At top speed it needs {Length(BesideM(robot))} beside it and {Length(lines.Sum(line => line.HeadOnM))} ahead.";
    }

    /// <summary>Halves each thing that a builder can change, and compares the room that passing at top speed then takes.</summary>
    public string WhatHelps()
    {
        double nowM = BesideM(robot);
        (string Change, double BesideM)[] gains =
        [
            .. Halvings().Select(halving => (halving.Change, BesideM: BesideM(halving.Robot)))
                .Where(gain => Length(gain.BesideM) != Length(nowM) && gain.BesideM < nowM)
                .OrderBy(gain => gain.BesideM),
        ];
        if (gains is not [var best, ..])
        {
            return "Halving its speed, its motors' lag and mismatch, or its floor's bumps would not bring it nearer.";
        }

        string next = gains is [_, var second, ..] ? $" Next comes {second.Change}: {Length(second.BesideM)}." : "";
        return $"What would help most is {best.Change}: it would then need {Length(best.BesideM)} beside it.{next}";
    }

    private static string Length(double metres) => $"{Words.Millimetres(metres, 0)} mm";

    /// <summary>The hold-and-brake check's lines do not depend on the certificate, so one serves for every variant.</summary>
    private double BesideM(RobotSpec variant) => new StandOffBudget(variant, certificate).Lines().Sum(line => line.AlongsideM);

    private IEnumerable<(string Change, RobotSpec Robot)> Halvings()
    {
        Bounds speeds = robot.Limits.SpeedMS;
        Bounds slower = new(Math.Max(speeds.Min, -speeds.Max / 2), speeds.Max / 2);
        yield return ("half the top speed (limits.speed_m_s)", robot with { Limits = robot.Limits with { SpeedMS = slower } });

        Bounds lags = robot.Motors.TimeConstantS;
        yield return (
            "motors that answer twice as fast (motors.time_constant_s)",
            robot with { Motors = robot.Motors with { TimeConstantS = new(lags.Min / 2, lags.Max / 2) } });
        yield return (
            "motors that differ half as much (motors.mismatch, which calibration measures)",
            robot with { Motors = robot.Motors with { Mismatch = robot.Motors.Mismatch / 2 } });
        yield return (
            "a floor with bumps half as high (floor.bump_m)",
            robot with { Floor = robot.Floor with { BumpM = robot.Floor.BumpM / 2 } });
    }
}

using Cbf.Files;
using Cbf.Margins;
using Cbf.Paper;
using Cbf.Robots;

namespace Cbf.Cli;

/// <summary><c>cbf margins</c> on a robot file.</summary>
internal sealed class RobotMargins(Invocation cli, RobotSpec robot)
{
    /// <summary>The firmware does not use nu2g, and the kink makes its search slow. Unless it is asked for, a wide bound will do.</summary>
    private const long BoxesInPassing = 5_000;

    private static readonly Margin[] Known = [Margin.Nu0, Margin.Nu1, Margin.Nu2, Margin.Nu3];

    public ExitStatus Run(IReadOnlyList<string>? only, double? tolerance)
    {
        IReadOnlyList<Margin>? chosen = ModelOptions.Choose("--only", only, Known, NameOf);
        SearchOptions options = ModelOptions.Search(tolerance ?? RobotCertificate.Tolerance);
        RobotCertificate certificate = RobotCertificate.Of(robot, cli.Cancellation);
        SampledSystem system = certificate.Barrier.System;
        GlobalMargins others = new(system, chosen is null ? options with { MaxBoxes = BoxesInPassing } : options, cli.Cancellation);
        Dictionary<Margin, Bound> bounds = (chosen ?? Known).ToDictionary(margin => margin, margin => margin != Margin.Nu3 ? others.Controller(margin)
            : tolerance is null ? certificate.Enclosure : certificate.Barrier.CertifyNu3g(options, cli.Cancellation));
        Interval hold = Interval.Around(system.Period) / Interval.Around(system.Gamma);
        Bound Physical(Margin margin) => margin == Margin.Nu3 ? new((bounds[margin].Lower * hold).Lo, (bounds[margin].Upper * hold).Hi) : others.Physical(margin);

        StandOffBudget budget = new(robot, certificate);
        IReadOnlyList<BudgetLine> lines = budget.Lines();
        Variant[] variants = chosen is null ? [.. Variants()] : [];
        cli.Result = new
        {
            robot.Name,
            robot.Loop.PeriodS,
            robot.Loop.LongestHoldS,
            Tolerance = options.RelativeTolerance,
            Margins = bounds.ToDictionary(pair => NameOf(pair.Key), pair => new
            {
                Figures.Fields(pair.Value).Lower,
                pair.Value.Upper,
                pair.Value.Reason,
                WithinTolerance = pair.Value.IsWithin(options),
                AttainedAt = pair.Value.Point,
                Physical = Figures.Fields(Physical(pair.Key)),
            }),
            FirmwareNu3g = certificate.Nu3g,
            Budget = lines,
            Barrier = new { certificate.PhysicalMarginM, TurningRoomM = StandOffBudget.TurningRoomM(robot, []), budget.ShapeHeadOnM, HeadOnM = budget.BarrierHeadOnM, AlongsideM = budget.BarrierAlongsideM },
            budget.GripMS2,
            budget.RampMS2,
            Sensitivity = variants,
        };

        Nearness nearness = new(robot, certificate);
        cli.Line(chosen is null ? nearness.HowNear() : $"Robot \"{robot.Name}\".");
        if (chosen is null)
        {
            cli.Line(nearness.WhatHelps());
            PrintBudget(budget, lines, certificate);
            PrintVariants(variants);
            cli.Line("The rest is for researchers. The firmware uses only nu3g, so the others need no bound.");
        }

        cli.Line($"The paper's margins, with T the longest hold of {system.Period} s:");
        cli.Table(
            ["margin", "lower (m/s)", "upper (m/s)", "physical margin (m)"],
            bounds.Select(pair => new[] { NameOf(pair.Key), Figures.Lower(pair.Value), Figures.Upper(pair.Value), Figures.Upper(Physical(pair.Key)) }));
        foreach (IGrouping<string?, Margin> group in bounds.Keys.Where(margin => !bounds[margin].IsFinite).GroupBy(margin => bounds[margin].Reason))
        {
            string names = string.Join(", ", group.Select(NameOf));
            bool matters = chosen is not null || group.Contains(Margin.Nu3);
            cli.Line(matters ? $"No bound on {names}: {group.Key}." : $"No bound on {names}. --only {NameOf(group.First())} says why.");
        }

        if (bounds.Keys.Where(margin => bounds[margin].IsFinite && !bounds[margin].IsWithin(options)).ToArray() is [_, ..] wide)
        {
            cli.Line($"Wider than the tolerance, and still valid: {string.Join(", ", wide.Select(NameOf))}.");
        }

        bool held = (chosen ?? [Margin.Nu3]).All(margin => bounds[margin].IsFinite);
        return cli.Verdict(held, held ? $"Certified. The firmware takes nu3g = {certificate.Nu3g} m/s." : "Not every margin that was asked for has a bound.");
    }

    private static string NameOf(Margin margin) => Condition.Global(margin).MarginName;

    private void PrintBudget(StandOffBudget budget, IReadOnlyList<BudgetLine> lines, RobotCertificate certificate)
    {
        static string[] Row(string name, double headOn, double alongside, double atRest) =>
            [name, Words.Millimetres(headOn, 2), Words.Millimetres(alongside, 2), Words.Millimetres(atRest, 2)];

        cli.Line();
        cli.Line($"The clearance in mm that the hold-and-brake check asks for, {StandOffBudget.FixAgeS} s after an exact fix:");
        cli.Table(
            ["term", "top speed, head-on", "top speed, alongside", "at rest"],
            [
                .. lines.Select(line => Row(Words.Of(line.Term), line.HeadOnM, line.AlongsideM, line.AtRestM)),
                Row("total", lines.Sum(line => line.HeadOnM), lines.Sum(line => line.AlongsideM), lines.Sum(line => line.AtRestM)),
            ]);

        double room = StandOffBudget.TurningRoomM(robot, []), physical = certificate.PhysicalMarginM;
        cli.Line("The robot slows to meet that. Where it then settles is set by the barrier, plus the pose error:");
        cli.Table(
            ["term", "facing", "alongside", "facing away"],
            [
                Row("sampling (physical margin)", physical, physical, physical),
                Row("room to turn", room, room, room),
                Row("shape (sigma)", budget.ShapeHeadOnM, budget.ShapeHeadOnM / 4, 0),
                Row("total", budget.BarrierHeadOnM, budget.BarrierAlongsideM, physical + room),
            ]);
        cli.Line($"All this assumes that the tyres hold {budget.GripMS2:F1} m/s^2 (body.grip_m_s2). To stay within that, commands change by {budget.RampMS2:F2} m/s^2.");
        cli.Line();
    }

    private void PrintVariants(Variant[] variants)
    {
        cli.Line("With another period (the loop's other times in proportion) or speed limit, in mm:");
        cli.Table(
            ["period (s)", "speed (m/s)", "nu3g (m/s)", "physical", "head-on", "alongside"],
            variants.Select(v => new[]
            {
                $"{v.PeriodS:0.###}", $"{v.SpeedMS:0.###}", $"{v.Nu3g}", Words.Millimetres(v.PhysicalMarginM, 2), Words.Millimetres(v.HeadOnM), Words.Millimetres(v.AlongsideM),
            }));
    }

    private IEnumerable<Variant> Variants()
    {
        LoopSpec loop = robot.Loop;
        (double reverse, double top) = robot.Limits.SpeedMS;
        RobotSpec WithPeriod(double factor)
        {
            double period = Math.Max(0.01, Math.Round(loop.PeriodS * factor, 2)), scale = period / loop.PeriodS;
            return robot with { Loop = loop with { PeriodS = period, LongestHoldS = scale * loop.LongestHoldS, LongestLatencyS = scale * loop.LongestLatencyS, JitterS = scale * loop.JitterS } };
        }

        RobotSpec WithSpeed(double speed) => robot with { Limits = robot.Limits with { SpeedMS = new(Math.Max(reverse, -speed), speed) } };
        RobotSpec[] robots = [WithPeriod(0.4), robot, WithPeriod(2), WithSpeed(top / 2), WithSpeed(Math.Min(1.5 * top, robot.Motors.FullDutySpeedMS))];
        return robots.Distinct().Select(variant =>
        {
            RobotCertificate certificate = RobotCertificate.Of(variant, cli.Cancellation);
            IReadOnlyList<BudgetLine> lines = new StandOffBudget(variant, certificate).Lines();
            return new Variant(
                variant.Loop.PeriodS, variant.Limits.SpeedMS.Max, certificate.Nu3g, certificate.PhysicalMarginM, lines.Sum(line => line.HeadOnM), lines.Sum(line => line.AlongsideM));
        });
    }

    private sealed record Variant(double PeriodS, double SpeedMS, double Nu3g, double PhysicalMarginM, double HeadOnM, double AlongsideM);
}

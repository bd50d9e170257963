using Cbf.Calibration.Motors;
using Cbf.Robots;

namespace Cbf.Calibration.Fleets;

/// <param name="Truth">The physical robot.</param>
/// <param name="File">What calibration made of it.</param>
/// <param name="Fit">The motors' part of that.</param>
internal sealed record FleetRobot(PlantSpec Truth, RobotSpec File, MotorCalibration Fit);

/// <summary>
/// Physical robots of the reference robot's size, drawn from physics and not from any file's tolerances: 0.3 to 1.5 kg, the
/// caster ahead or behind, floors of friction 0.4 to 0.9, and N20 gearmotors of 50:1 from the weakest winding to the
/// strongest.
/// </summary>
internal static class Fleet
{
    public const int MostRobots = 1000;

    /// <summary>The first robots are the corners of caster, mass, floor and winding.</summary>
    private const int Corners = 16;

    /// <summary>Typical of such a gearmotor, at its output: torque for each ampere, and friction at no load.</summary>
    private const double TorquePerAmpere = 0.18, FrictionNM = 0.005, Volts = 6, Efficiency = 0.8;

    /// <summary>One robot, calibrated. It has the timing, pins, placing and floor of <paramref name="like"/>.</summary>
    /// <remarks>Whatever floor it declares, it is calibrated on a bare one, with a full pack.</remarks>
    public static FleetRobot Build(RobotSpec like, int index, int seed, CancellationToken cancellation = default)
    {
        RobotSpec reference = RobotFile.Reference;
        RobotSpec start = like with
        {
            Name = $"fleet {index + 1}",
            Body = reference.Body,
            Limits = reference.Limits,
            Motors = reference.Motors,
        };
        Random random = new(unchecked((seed * MostRobots) + index));
        PlantSpec truth = Draw(start, index, random);
        (RobotSpec file, MotorCalibration fit) = new Workshop(start, truth, random.Next()).Calibrate(cancellation);
        MotorsSpec motors = file.Motors with { PackDrop = like.Motors.PackDrop };
        return new FleetRobot(truth, file with { Floor = like.Floor.Within(file.Body), Motors = motors }, fit);
    }

    private static PlantSpec Draw(RobotSpec robot, int index, Random random)
    {
        double Between(double least, double most) => least + ((most - least) * random.NextDouble());
        double Corner(int bit, double least, double most) => index >= Corners
            ? Between(least, most)
            : ((index >> bit) & 1) == 0 ? least : most;
        PerWheel Each(double value, double share) =>
            new(value * Between(1 - share, 1 + share), value * Between(1 - share, 1 + share));
        static PerWheel Both(Func<Wheel, double> of) => new(of(Wheel.Left), of(Wheel.Right));

        double caster = (index % 2 == 0 ? -1 : 1) * Between(0.045, 0.06);
        ChassisSpec chassis = new()
        {
            MassKg = Corner(1, 0.3, 1.5),
            GyrationRadiusM = Between(0.035, 0.05),
            CenterOfMassM = new Point(caster * Between(0.15, 0.35), Between(-0.002, 0.002)),
            CenterHeightM = Between(0.022, 0.038),
            CasterM = caster,
            CasterFriction = Between(0.02, 0.06),
            TipRad = Between(0.01, 0.03),
            FloorFriction = Corner(2, 0.4, 0.9),
            TyreCreep = Between(0.01, 0.03),
            WheelInertiaKgM2 = 3e-6,
        };
        (PerWheel ohms, PerWheel constant, PerWheel friction) =
            (Each(Corner(3, 6, 16), 0.02), Each(TorquePerAmpere, 0.01), Each(FrictionNM, 0.1));
        PerWheel noLoad = Both(wheel => friction.Of(wheel) / constant.Of(wheel));
        PerWheel stall = Both(wheel => Volts / ohms.Of(wheel));
        GearmotorSpec motors = new()
        {
            RatedV = Volts,
            NoLoadSpeedRadS = Both(wheel => (Volts - (noLoad.Of(wheel) * ohms.Of(wheel))) / constant.Of(wheel)),
            NoLoadCurrentA = noLoad,
            StallCurrentA = stall,
            StallTorqueNM = Both(wheel => Efficiency * constant.Of(wheel) * (stall.Of(wheel) - noLoad.Of(wheel))),
            GearEfficiency = Efficiency,
        };
        return PlantSpec.Nominal(robot) with
        {
            Kind = PlantKind.Physical,
            Chassis = chassis,
            Motors = motors,
            WheelDiameterM = Each(robot.Body.WheelDiameterM.Left * Between(0.99, 1.01), 0.005),
            TrackWidthM = robot.Body.TrackWidthM * Between(0.97, 1.03),
        };
    }
}

using Cbf.Files;
using static Cbf.Files.Allowed;

namespace Cbf.Robots;

/// <summary>
/// Reads the physical plant's tables, <c>[plant.chassis]</c>, <c>[plant.motors]</c> and <c>[plant.pack]</c>.
/// </summary>
internal static class PhysicsReader
{
    /// <summary>A key that is left out takes the value that suits the robot file.</summary>
    public static ChassisSpec ReadChassis(TomlValue value, RobotSpec robot)
    {
        TomlTable table = value.AsTable(
            "mass_kg", "gyration_radius_m", "center_of_mass_m", "center_height_m", "caster_m", "caster_friction", "tip_rad",
            "floor_friction", "tyre_creep", "wheel_inertia_kg_m2", "caster_radius_m");
        ChassisSpec usual = PhysicalFit.Chassis(robot, default);
        double mass = table.OptionalNumber("mass_kg", Between(0.01, 2000)) ?? usual.MassKg;
        double caster = table.OptionalNumber("caster_m", Between(-4, 4)) ?? usual.CasterM;
        if (Math.Abs(caster) < 0.002)
        {
            throw table["caster_m"].Error(
                "the caster must be at least 0.002 m ahead of the axle (positive) or behind it (negative).");
        }

        Point center = table.Optional("center_of_mass_m")?.AsPoint(Between(-4, 4))
            ?? new(usual.CenterOfMassM.X * caster / usual.CasterM, 0);
        double casterShare = center.X / caster;
        bool stands = casterShare > 0 && Math.Abs(center.Y) < (1 - casterShare) * robot.Body.TrackWidthM / 2;
        if (!stands)
        {
            throw table["center_of_mass_m"].Error(
                "the robot would fall over. Its centre of mass must lie inside the triangle of the two wheels and "
                    + "the caster (caster_m).");
        }

        return new ChassisSpec
        {
            MassKg = mass,
            GyrationRadiusM = table.OptionalNumber("gyration_radius_m", Between(0.002, 4)) ?? usual.GyrationRadiusM,
            CenterOfMassM = center,
            CenterHeightM = table.OptionalNumber("center_height_m", Between(0, 2)) ?? usual.CenterHeightM,
            CasterM = caster,
            CasterFriction = table.OptionalNumber("caster_friction", Between(0, 1)) ?? usual.CasterFriction,
            TipRad = table.OptionalNumber("tip_rad", Between(0, 0.2)) ?? usual.TipRad,
            FloorFriction = table.OptionalNumber("floor_friction", Between(0.01, 12)) ?? usual.FloorFriction,
            TyreCreep = table.OptionalNumber("tyre_creep", Between(0, 0.5)) ?? usual.TyreCreep,
            WheelInertiaKgM2 = table.OptionalNumber("wheel_inertia_kg_m2", Between(1e-12, 10))
                ?? usual.WheelInertiaKgM2 * mass / usual.MassKg,
            CasterRadiusM = table.OptionalNumber("caster_radius_m", Between(0.001, 1)),
        };
    }

    public static PackSpec ReadPack(TomlValue value)
    {
        TomlTable table = value.AsTable("start_share", "end_share", "duration_s");
        Allowed share = Between(0, 1.5).Because("a full pack is 1");
        double start = table["start_share"].AsNumber(share);
        return table.Optional("end_share") is null && table.Optional("duration_s") is null
            ? new PackSpec(start, start, DurationS: 1)
            : new PackSpec(start, table["end_share"].AsNumber(share), table["duration_s"].AsNumber(Between(0.001, 1e6)));
    }

    public static GearmotorSpec ReadMotors(TomlValue value)
    {
        TomlTable table = value.AsTable(
            "rated_v", "no_load_speed_rad_s", "no_load_current_a", "stall_current_a", "stall_torque_n_m", "supply_v",
            "rotor_inertia_kg_m2", "gear_efficiency", "backlash_rad");
        GearmotorSpec motors = new()
        {
            RatedV = table["rated_v"].AsNumber(Between(0.5, 100)),
            NoLoadSpeedRadS = table["no_load_speed_rad_s"].AsPerWheel(Between(0.01, 10_000)),
            NoLoadCurrentA = table["no_load_current_a"].AsPerWheel(Between(0, 1e6)),
            StallCurrentA = table["stall_current_a"].AsPerWheel(Above(0, 1e6)),
            StallTorqueNM = table["stall_torque_n_m"].AsPerWheel(Between(1e-8, 1e6)),
            SupplyV = table.OptionalNumber("supply_v", Between(0, 100)),
        };
        if (motors.NoLoadCurrentA.Left >= motors.StallCurrentA.Left
            || motors.NoLoadCurrentA.Right >= motors.StallCurrentA.Right)
        {
            throw table["no_load_current_a"].Error(
                "the no-load current must be less than the stall current. Both are in amperes.");
        }

        return motors with
        {
            RotorInertiaKgM2 = table.OptionalNumber("rotor_inertia_kg_m2", Between(1e-12, 100)) ?? motors.RotorInertiaKgM2,
            GearEfficiency = table.OptionalNumber("gear_efficiency", Between(0.2, 1)) ?? motors.GearEfficiency,
            BacklashRad = table.OptionalNumber("backlash_rad", Between(0, 3)) ?? motors.BacklashRad,
        };
    }
}

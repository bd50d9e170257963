using Cbf.Files;
using static Cbf.Files.Allowed;

namespace Cbf.Robots;

/// <summary>Reads a scenario's <c>[plant]</c>. Its ranges are wider than a robot file's, so that it can lie outside any tolerances.</summary>
internal static class PlantReader
{
    public static PlantSpec Read(TomlValue value, RobotSpec robot)
    {
        TomlTable plant = value.AsTable(
            "full_duty_speed_m_s", "time_constant_s", "dead_band", "wheel_diameter_m", "track_width_m", "hold_s", "latency_s", "jitter_s",
            "read_skew_s", "stall_share", "gyro_bias_rad_s", "gyro_noise_rad_s", "gyro_scale", "start_error", "kind",
            "chassis", "motors", "pack", "cable", "sill", "rug", "slope", "chip_slowness");
        PlantSpec nominal = PlantSpec.Nominal(robot);
        (TomlValue? chassis, TomlValue? motors) = (plant.Optional("chassis"), plant.Optional("motors"));
        TerrainSpec? terrain = TerrainReader.Read(plant, robot);
        PackSpec? pack = plant.Optional("pack") is { } given ? PhysicsReader.ReadPack(given) : null;
        bool needsPhysics = terrain is not null || pack is not null;
        PlantKind kind = plant.Optional("kind")?.AsChoice<PlantKind>()
            ?? (needsPhysics || chassis is not null || motors is not null ? PlantKind.Physical : PlantKind.Ideal);
        if (needsPhysics && kind == PlantKind.Ideal)
        {
            plant["kind"].Warn(
                "the ideal plant leaves cables, sills, rugs, the slope and the pack aside. They need \"physical\".");
        }

        return new PlantSpec
        {
            Kind = kind,
            Terrain = terrain,
            Pack = pack,
            Chassis = chassis is null ? null : PhysicsReader.ReadChassis(chassis, robot),
            Motors = motors is null ? null : PhysicsReader.ReadMotors(motors),
            FullDutySpeedMS = plant.Optional("full_duty_speed_m_s")?.AsPerWheel(Above(0, 20)) ?? nominal.FullDutySpeedMS,
            TimeConstantS = plant.Optional("time_constant_s")?.AsPerWheel(Between(0.001, 5)) ?? nominal.TimeConstantS,
            DeadBand = plant.Optional("dead_band")?.AsPerWheel(Between(0, 0.9)) ?? nominal.DeadBand,
            WheelDiameterM = plant.Optional("wheel_diameter_m")?.AsPerWheel(Between(0.001, 2)) ?? nominal.WheelDiameterM,
            TrackWidthM = plant.OptionalNumber("track_width_m", Between(0.005, 4)) ?? nominal.TrackWidthM,
            HoldS = plant.OptionalNumber("hold_s", Above(0, 5)) ?? nominal.HoldS,
            LatencyS = plant.Optional("latency_s")?.AsBounds(Between(0, 1)) ?? nominal.LatencyS,
            JitterS = plant.OptionalNumber("jitter_s", Between(0, 1)) ?? nominal.JitterS,
            ReadSkewS = plant.OptionalNumber("read_skew_s", Between(0, 0.01)) ?? nominal.ReadSkewS,
            StallShare = plant.OptionalNumber("stall_share", Between(0, 1)) ?? nominal.StallShare,
            ChipSlowness = plant.OptionalNumber("chip_slowness", Between(0.1, 10)),
            GyroBiasRadS = plant.OptionalNumber("gyro_bias_rad_s", Between(-1, 1)) ?? nominal.GyroBiasRadS,
            GyroNoiseRadS = plant.OptionalNumber("gyro_noise_rad_s", Between(0, 1)) ?? nominal.GyroNoiseRadS,
            GyroScale = plant.OptionalNumber("gyro_scale", Between(0, 2)) ?? nominal.GyroScale,
            StartError = plant.Optional("start_error")?.AsPose(Between(-2, 2)) ?? nominal.StartError,
        };
    }
}

using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Tests;

internal static class UnlikeRobot
{
    /// <summary>
    /// The keys of a <c>[plant]</c> that is unlike a kit's guesses: other gears, wheels and motors that differ, a narrower
    /// track, and more lag and friction.
    /// </summary>
    public static string Plant(string kit, double gearing, double speed = 1.15)
    {
        RobotSpec file = Kit.Named(kit).Robot;
        double diameterM = gearing * file.Body.WheelDiameterM.Left;
        double speedMS = speed * file.Motors.FullDutySpeedMS;
        return $"""
            wheel_diameter_m = {TomlLiteral.Of(diameterM, 1.012 * diameterM)}
            track_width_m = {TomlLiteral.Of(0.88 * file.Body.TrackWidthM)}
            full_duty_speed_m_s = {TomlLiteral.Of(speedMS, 0.97 * speedMS)}
            time_constant_s = {TomlLiteral.Of(1.1 * file.Motors.TimeConstantS.Max)}
            dead_band = {TomlLiteral.Of(file.Motors.DeadBand + 0.04)}
            """;
    }
}

using System.Text.Json.Nodes;
using Cbf.Core.Link;
using Cbf.Files;
using Cbf.Link;

namespace Cbf.Driving;

/// <summary>A period as JSON, for <c>--stream</c> and for the live page. docs/driving.md lists the fields.</summary>
internal static class StreamLine
{
    public static JsonObject Of(Connection connection)
    {
        (Telemetry t, Recording recording) = (connection.Link.Latest, connection.Recording);
        WheelOdometry wheels = recording.Wheels;
        bool isKnown = t.Error < Telemetry.UnknownError;
        JsonObject line = new()
        {
            ["t_s"] = recording.TimeS,
            ["unix_time_s"] = SampledAt(connection.Link),
            ["state"] = TomlLiteral.NameOf(t.State),
            ["activity"] = TomlLiteral.NameOf(t.Activity),
            ["fault_number"] = (int)t.Fault,
            ["x_m"] = Number(t.X),
            ["y_m"] = Number(t.Y),
            ["heading_rad"] = Number(t.Heading),
            ["pose_error_m"] = isKnown ? t.Error : null,
            ["heading_error_rad"] = isKnown ? Number(t.HeadingError) : null,
            ["clearance_m"] = t.Clearance,
            ["limit"] = TomlLiteral.NameOf(t.Limit),
            ["nominal_speed_m_s"] = t.NominalSpeed,
            ["nominal_turn_rate_rad_s"] = t.NominalTurnRate,
            ["speed_m_s"] = Number(t.Speed),
            ["turn_rate_rad_s"] = Number(t.TurnRate),
            ["left_count"] = t.Inputs.LeftCount,
            ["right_count"] = t.Inputs.RightCount,
            ["wheels"] = new JsonObject
            {
                ["x_m"] = Number(wheels.Pose.XM),
                ["y_m"] = Number(wheels.Pose.YM),
                ["heading_rad"] = Number(wheels.Pose.HeadingRad),
                ["speed_m_s"] = Number(wheels.SpeedMS),
                ["turn_rate_rad_s"] = Number(wheels.TurnRateRadS),
            },
            ["alerts"] = new JsonArray([.. connection.Advice.Select(advice => JsonValue.Create(advice.Kind))]),
        };
        if (connection.Virtual?.Truth is { } truth)
        {
            line["truth"] = new JsonObject
            {
                ["x_m"] = truth.Pose.XM,
                ["y_m"] = truth.Pose.YM,
                ["heading_rad"] = truth.Pose.HeadingRad,
                ["clearance_m"] = Number(truth.ClearanceM),
            };
        }

        return line;
    }

    public static JsonValue? Number(float value) => float.IsFinite(value) ? JsonValue.Create(value) : null;

    public static JsonValue? Number(double value) => double.IsFinite(value) ? JsonValue.Create(value) : null;

    /// <summary>When the encoders were read, on this computer's clock, as nearly as the link can tell.</summary>
    private static double SampledAt(BoardLink link)
    {
        long now = link.NowMicros;
        int ageMicros = link.Clock.IsKnown
            ? link.Clock.Map(now, long.MaxValue / 2).BoardMicros - link.Latest.Inputs.TimeMicros
            : 0;
        return Math.Round((DateTime.UtcNow - DateTime.UnixEpoch).TotalSeconds - (ageMicros / 1e6), 6);
    }
}

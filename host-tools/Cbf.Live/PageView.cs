using System.Text.Json;
using System.Text.Json.Nodes;
using Cbf.Core.Link;
using Cbf.Core.Safety;
using Cbf.Driving;
using Cbf.Files;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Live;

/// <summary>
/// Puts into JSON what the pages draw: the room when it has changed, and the robot's state in every period.
/// </summary>
internal sealed class PageView(Connection connection, Room room, Controls controls)
{
    private (Recording Recording, ShadowLoop Loop)? shadow;
    private (int Revision, string Json)? described;

    public void Follow(Telemetry period)
    {
        if (shadow?.Recording != connection.Recording)
        {
            shadow = (connection.Recording, new ShadowLoop(connection.Firmware.Configuration));
        }

        shadow.Value.Loop.Take(period);
    }

    public void Show(ICollection<OpenPage> pages, long nowMs)
    {
        if (described?.Revision != room.Revision)
        {
            described = (room.Revision, DescribeRoom());
        }

        JsonObject state = DescribeState(shadow?.Loop.Path, nowMs);
        foreach (OpenPage page in pages)
        {
            string driver = controls.Driver == page ? "you" : "other";
            state["driver"] = controls.Driver is null ? null : driver;
            state["notice"] = Node(page.Notice);
            page.Show(described.Value.Json, state.ToJsonString());
        }
    }

    private static JsonNode? Node<T>(T value) => JsonSerializer.SerializeToNode(value, PageMessage.Json);

    private static IEnumerable<double[]> Pairs(IEnumerable<Point> points) =>
        points.Select(point => new[] { point.X, point.Y });

    private JsonObject DescribeState(BrakingPath? path, long nowMs)
    {
        JsonObject state = StreamLine.Of(connection);
        state["type"] = "state";
        state["sent_ms"] = nowMs;
        state["is_busy"] = room.IsBusy;
        state["advice"] = Node(connection.Advice.Select(advice => advice with { What = Words.Capitalised(advice.What) }));
        state["route_m"] =
            Node(connection.Link.Latest.IsArmed() && connection.Pilot.IsOnMission ? Pairs(connection.Pilot.Way) : []);
        state["braking"] = path is null ? null : new JsonObject
        {
            ["forward_m"] = StreamLine.Number(path.Forward),
            ["backward_m"] = StreamLine.Number(path.Backward),
            ["mean_left_rad"] = StreamLine.Number(path.MeanLeft),
            ["mean_right_rad"] = StreamLine.Number(path.MeanRight),
        };
        return state;
    }

    private string DescribeRoom()
    {
        (Scenario scenario, RobotSpec robot) = (connection.Scenario, connection.Scenario.Robot);
        return JsonSerializer.Serialize(
            new
            {
                Type = "room",
                room.Revision,
                File = Path.GetFileName(room.File.Name),
                room.IsSaved,
                IsVirtual = connection.Virtual is not null,
                IsFiltered = scenario.Filter != FilterMode.Off,
                connection.Firmware.IsGuaranteed,
                HasCamera = connection.Camera is not null,
                Robot = new
                {
                    robot.Name,
                    robot.Body.RadiusM,
                    robot.Body.TrackWidthM,
                    TopSpeedMS = Math.Max(robot.Limits.SpeedMS.Max, -robot.Limits.SpeedMS.Min),
                    TopTurnRateRadS = robot.Limits.TurnRateRadS,
                    ZoneRadiusM = new[] { robot.Filter.ObstacleRadiusM.Min, robot.Filter.ObstacleRadiusM.Max },
                },
                room.Start,
                FenceM = Pairs(scenario.FenceM),
                room.File.Zones,
                Outline = new { RingsM = scenario.Outline.Rings.Select(Pairs), scenario.Outline.IsOutsideKeptOut },
            },
            PageMessage.Json);
    }
}

using System.Text.Json;
using System.Text.Json.Serialization;
using Cbf.Files;

namespace Cbf.Live;

internal enum PageRequest
{
    /// <summary>Whatever cannot be understood is a stop.</summary>
    Stop,

    /// <summary>Take the controls, clear a fault if there is one, and arm.</summary>
    Arm,

    /// <summary>Give the controls up, if this page has them: it has lost the focus, or has gone.</summary>
    Leave,

    /// <summary>The page is still there, and watching.</summary>
    Beat,
    Drive,
    Goal,
    Zones,
    Save,
    Filter,

    /// <summary>The robot is on its start pose again. A virtual one is put there.</summary>
    AtStart,
}

/// <summary>What a page sends. Each request reads only its own fields.</summary>
internal sealed record PageMessage
{
    public static JsonSerializerOptions Json { get; } = new()
    {
        PropertyNamingPolicy = SnakeCase.Policy,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter(SnakeCase.Policy, allowIntegerValues: false) },
    };

    public PageRequest Type { get; init; }

    /// <summary>
    /// The <c>sent_ms</c> of the last state that the page has shown. It dates the message without a common clock.
    /// </summary>
    public long SeenMs { get; init; }

    /// <summary>Shares of the robot's limits, from -1 to 1.</summary>
    public double Speed { get; init; }
    public double Turn { get; init; }
    public double XM { get; init; }
    public double YM { get; init; }
    public bool On { get; init; }

    /// <summary>Of the room that <see cref="Zones"/> is an edit of.</summary>
    public int Revision { get; init; }
    public IReadOnlyList<Zone?>? Zones { get; init; }

    /// <summary>The fence that goes with <see cref="Zones"/>. Null leaves it as it is.</summary>
    public double[][]? FenceM { get; init; }

    public static PageMessage Parse(ReadOnlySpan<byte> utf8)
    {
        try
        {
            PageMessage? message = JsonSerializer.Deserialize<PageMessage>(utf8, Json);
            bool isSound = message is not null && Enum.IsDefined(message.Type)
                && double.IsFinite(message.Speed + message.Turn + message.XM + message.YM);
            return isSound ? message! : new PageMessage();
        }
        catch (JsonException)
        {
            return new PageMessage();
        }
    }
}

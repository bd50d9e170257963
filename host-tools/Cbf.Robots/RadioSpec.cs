namespace Cbf.Robots;

/// <summary>The simulated Wi-Fi between the host and a robot, each way.</summary>
public sealed record RadioSpec
{
    /// <summary>Each datagram draws its own, so they overtake each other; 0 to 2 s.</summary>
    public Bounds DelayS { get; init; } = new(0.002, 0.005);

    /// <summary>The share of datagrams that never arrive; 0 to 1.</summary>
    public double Loss { get; init; }
}

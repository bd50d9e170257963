namespace Cbf.Budget.Tests;

/// <summary>Executed IL instructions, and how many of them were calls.</summary>
internal readonly record struct Cost(int Instructions, int Calls)
{
    /// <summary>The estimate for an ESP32: an emulator's time, plus its largest error against a real board.</summary>
    public double Micros => (1.2 * Instructions) + (40 * Calls);

    public static Cost operator +(Cost a, Cost b) => new(a.Instructions + b.Instructions, a.Calls + b.Calls);
}

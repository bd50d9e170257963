using System.Collections.Concurrent;

namespace Cbf.Link;

/// <summary>Carries orders from any thread to the <see cref="Pilot"/>'s, and tells whether a stop is among them.</summary>
internal sealed class OrderQueue(BoardLink link)
{
    /// <summary>A driver is asked to wait at this many, and no more are taken at once, so a flood cannot starve the link.</summary>
    private const int MostOrders = 4096;

    private readonly ConcurrentQueue<(Order Order, long GivenAt)> _orders = new();
    private long _waitsUntil;
    private int _stops;

    public bool IsBusy => _orders.Count >= MostOrders || Volatile.Read(ref _waitsUntil) > link.NowMicros;

    /// <summary>A stop has been added and not yet taken. An order to quit at once counts as one for good.</summary>
    public bool HoldsStop => Volatile.Read(ref _stops) > 0;

    public void Add(Order order)
    {
        if (order is Order.Wait)
        {
            // The driver is held back from now on, but the wait is timed from when its turn comes.
            Volatile.Write(ref _waitsUntil, long.MaxValue);
        }

        if (order is Order.Disarm or Order.Quit { AtOnce: true })
        {
            Interlocked.Increment(ref _stops);
        }

        _orders.Enqueue((order, link.NowMicros));
    }

    /// <summary>Takes the orders one at a time, so that a stop further back still counts while one is obeyed.</summary>
    public IEnumerable<(Order Order, long GivenAt)> Take()
    {
        for (int i = 0; i < MostOrders && _orders.TryDequeue(out (Order Order, long GivenAt) next); i++)
        {
            if (next.Order is Order.Wait wait)
            {
                Volatile.Write(ref _waitsUntil, link.NowMicros + (long)(wait.Seconds * 1e6));
            }

            if (next.Order is Order.Disarm)
            {
                Interlocked.Decrement(ref _stops);
            }

            yield return next;
        }
    }
}

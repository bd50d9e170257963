using System.Runtime.ExceptionServices;
using Cbf.Link;

namespace Cbf.Driving;

/// <summary>
/// Hands a driver's orders to the pilot. Reading them blocks, so it has a thread of its own. Whatever ends that ends
/// the drive.
/// </summary>
internal sealed class OrderPump(Connection connection, IEnumerable<Order> orders, CancellationToken finished)
{
    private const int IdleMilliseconds = 2;

    private volatile ExceptionDispatchInfo? problem;

    /// <param name="endsAtOnce">Whether the end of the orders cuts a hold or a goto short.</param>
    public void Start(bool endsAtOnce) =>
        new Thread(() => Pump(endsAtOnce)) { IsBackground = true, Name = "driver" }.Start();

    public void ThrowIfFailed() => problem?.Throw();

    private void Pump(bool endsAtOnce)
    {
        Pilot pilot = connection.Pilot;
        try
        {
            foreach (Order order in orders)
            {
                if (order is Order.Fix)
                {
                    connection.EndScenarioFixes();
                }

                pilot.Give(order);
                while (pilot.IsBusy && !finished.IsCancellationRequested)
                {
                    Thread.Sleep(IdleMilliseconds);
                }
            }
        }
        catch (Exception caught)
        {
            problem = ExceptionDispatchInfo.Capture(caught);
        }

        pilot.Give(new Order.Quit(AtOnce: endsAtOnce || problem is not null));
    }
}

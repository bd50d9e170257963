using Cbf.Core.Supervision;
using Cbf.Link;
using Cbf.Simulation;

namespace Cbf.Driving;

/// <summary>
/// Stands in for whoever would start a real robot: it runs the scenario's mission, or the scenario's hostile
/// driver.
/// </summary>
internal sealed class VirtualOperator(Connection connection)
{
    private readonly Driver driver =
        new(connection.Scenario, new Ground(connection.Scenario), new Random(connection.Scenario.Seed));
    private double? startedAtS;
    private bool hasRebooted;

    public void Step()
    {
        if (hasRebooted)
        {
            connection.Link.Next();
            return;
        }

        int restarts = connection.Link.Restarts;
        try
        {
            Drive();
        }
        catch (LinkLostException) when (connection.Link.Restarts != restarts)
        {
            // That is worth watching, but arming again would put the robot on a start pose that it has left.
            hasRebooted = true;
        }
    }

    private void Drive()
    {
        if (!connection.Pilot.Step())
        {
            return;
        }

        Truth truth = connection.Virtual!.Truth;
        if (startedAtS is null && connection.Link.Latest.State == State.Disarmed && !connection.AwaitsFirstFix)
        {
            startedAtS = truth.TimeS;
            connection.Pilot.Give(driver.IsRemote ? new Order.Arm() : new Order.Visit([]));
        }
        else if (startedAtS is { } start && driver.IsRemote)
        {
            (double speed, double turnRate) = driver.Command(truth.TimeS - start, truth.Pose);
            connection.Pilot.Give(new Order.Velocity(speed, turnRate, 0));
        }
    }
}

using Cbf.Core.Supervision;
using Cbf.Geometry;
using Cbf.Robots;

namespace Cbf.Simulation;

/// <summary>Whoever sends the velocity commands. The hostile ones see the true pose, and try to hit something.</summary>
public sealed class Driver(Scenario scenario, Ground ground, Random random)
{
    private const double SteeringGain = 8;

    private readonly LimitsSpec _limits = scenario.Robot.Limits;
    private double _nextChangeS, _side = 1;
    private (double SpeedMS, double TurnRateRadS) _held;

    /// <summary>Whether the firmware needs <see cref="Command"/> every period, or follows its own waypoints.</summary>
    public bool IsRemote => scenario.Driver != DriverKind.Waypoints;

    /// <summary>The request that arms the robot for this driver.</summary>
    public Request Arming => IsRemote ? Request.Drive : Request.RunMission;

    public (double SpeedMS, double TurnRateRadS) Command(double timeS, Pose pose)
    {
        (double clearance, Point target) = ground.Nearest(pose.XM, pose.YM);
        double bearing = double.IsFinite(clearance) ? Math.Atan2(target.Y - pose.YM, target.X - pose.XM) - pose.HeadingRad : 0;
        double weave = scenario.Weave.AmplitudeRad * Math.Sin(2 * Math.PI * timeS / scenario.Weave.PeriodS);
        (double reverse, double top) = _limits.SpeedMS;

        // A stretch of a few weave periods is one attack, the first part of which is the run-up.
        double phase = timeS / (1 + scenario.Weave.PeriodS) % 1;
        switch (scenario.Driver)
        {
            case DriverKind.Ram:
                return (top, Steer(bearing + weave));
            case DriverKind.Reverse:
                return (reverse, Steer(bearing + Math.PI + weave));
            case DriverKind.Charge:
                return phase < 0.55 ? (reverse, Steer(bearing)) : (top, Steer(bearing + weave));
            case DriverKind.Swerve:
                _side = phase < 0.1 ? -Math.CopySign(1, Angles.Wrap(bearing)) : _side;
                double abeam = Math.Clamp((Math.PI / 2) - (4 * (clearance - (0.1 * scenario.Weave.AmplitudeRad))), 0.3, 2);
                return (top, Steer(phase < 0.75 ? bearing + (_side * abeam) : bearing));
            case DriverKind.Random:
                if (timeS >= _nextChangeS)
                {
                    _nextChangeS = timeS + (0.5 * scenario.Weave.PeriodS * random.NextDouble() * random.NextDouble());
                    _held = (random.Next(5) switch { 0 => reverse, 1 => 0, _ => top }, (random.Next(3) - 1) * _limits.TurnRateRadS);
                }

                return _held;
            default:
                return (0, 0);
        }
    }

    private double Steer(double error) =>
        Math.Clamp(SteeringGain * Angles.Wrap(error), -_limits.TurnRateRadS, _limits.TurnRateRadS);
}

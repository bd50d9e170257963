using Cbf.Calibration.Motors;
using Cbf.Calibration.Odometry;
using Cbf.Core.Link;
using Cbf.Core.Supervision;
using Cbf.Files;
using Cbf.Geometry;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Setup;

/// <summary>
/// Drives slow legs by the encoders' counts, from rest to rest, with no filter. It relies on the signs, and on no size or
/// motor value of the robot file. The robot is armed only within a call.
/// </summary>
internal sealed class Mover(BoardLink link, RobotSpec robot)
{
    /// <summary>No robot is taken to be faster at full duty than this, or than twice what its file says.</summary>
    private const double FastestMS = 2;

    /// <summary>The search for the duty that starts the wheels. A quicker one overshoots further.</summary>
    private const double DutyPerS = 0.2, MostStartingDuty = 0.7, StartedCounts = 3;

    /// <summary>
    /// Added to the starting duty. More would make tyres slip, and less would let a rough floor stop the robot.
    /// </summary>
    private const double CruisingDuty = 0.15;

    /// <summary>Likewise on the spot, where a period's travel at the cruising duty would be a wide angle.</summary>
    private const double TurningDuty = 0.08;

    /// <summary>
    /// A wheel that is ahead of the other gives that up in this time. It is well over a motor's lag, so as not to
    /// swing.
    /// </summary>
    private const double CatchUpS = 0.5;

    /// <summary>A leg may miss its end by about this much, so a shorter one would gain nothing.</summary>
    private const double NearM = 0.02;

    private const double StuckS = 1.5, RestS = 0.3, LongestStopS = 12;

    private readonly Odometer odometer = new(link);
    private double startingDuty, countsPerS;

    /// <summary>
    /// Where the legs so far should have ended. Each leg aims from here, so that their misses do not add up.
    /// </summary>
    private PerWheel goal;

    public Trail Trail => odometer.Trail;

    /// <summary>How far the last leg ran on after its stop was sent, as a time at its speed.</summary>
    public double RollOutS { get; private set; } = 0.2;

    /// <summary>
    /// Drives ahead so briefly that even the fastest robot stays within the distance. Gives the counts, by which
    /// <see cref="Roll"/> can take it back.
    /// </summary>
    public PerWheel Probe(double mostM)
    {
        FindStartingDuty();
        PerWheel start = goal;
        double duty = startingDuty + CruisingDuty;
        double seconds = mostM / (duty * Math.Max(FastestMS, 2 * robot.Motors.FullDutySpeedMS));

        // The last command lasts for a period, and may have been sent one late.
        Drive(elapsedS => elapsedS < seconds - (2 * robot.Loop.PeriodS) ? new PerWheel(duty, duty) : null);
        goal = Trail.Counts;
        return Minus(goal, start);
    }

    /// <summary>Moves the middle of the axle along an arc, if the wheels are as given.</summary>
    public void Go(WheelGeometry wheels, double aheadM, double turnRad)
    {
        double swingM = turnRad * wheels.TrackWidthM / 2;
        Roll(new PerWheel((aheadM - swingM) / wheels.LeftMPerCount, (aheadM + swingM) / wheels.RightMPerCount));
    }

    /// <summary>Goes from where the robot is known to be to a place, forwards or backwards.</summary>
    public void GoTo(WheelGeometry wheels, Pose now, Vec place)
    {
        Vec way = (place - now.Place()).TurnedBack(Vec.Toward(now.HeadingRad));
        if (way.Length < NearM)
        {
            return;
        }

        ForgetMisses();
        double sense = way.X < 0 ? -1 : 1;
        if (Math.Abs(way.Y) > NearM / 2)
        {
            Go(wheels, aheadM: 0, (sense * way).Angle);
        }

        Go(wheels, sense * way.Length, turnRad: 0);
    }

    /// <summary>Turns each wheel by so many counts, in step with the other. Neither may be nought.</summary>
    public void Roll(PerWheel counts)
    {
        FindStartingDuty();
        PerWheel start = goal;
        goal = new PerWheel(start.Left + counts.Left, start.Right + counts.Right);
        double longest = Math.Max(Math.Abs(counts.Left), Math.Abs(counts.Right));
        double cruisingDuty = counts.Left * counts.Right < 0 ? TurningDuty : CruisingDuty;

        // How far a wheel has come, in counts of the wheel that has further to go.
        double Done(Wheel wheel) => longest * Minus(Trail.Counts, start).Of(wheel) / counts.Of(wheel);
        double MeanDone() => (Done(Wheel.Left) + Done(Wheel.Right)) / 2;
        double Duty(Wheel wheel)
        {
            double behindS = (MeanDone() - Done(wheel)) / Math.Max(countsPerS, 1);
            double share = Math.Abs(counts.Of(wheel)) / longest * (1 + Math.Clamp(behindS / CatchUpS, -1, 1));
            return Math.Sign(counts.Of(wheel)) * (startingDuty + (share * cruisingDuty));
        }

        (double Done, double AtS) best = (double.NegativeInfinity, 0);
        (double Done, double CountsPerS) last = default;
        Drive(elapsedS =>
        {
            double least = Math.Min(Done(Wheel.Left), Done(Wheel.Right));
            best = least > best.Done ? (least, elapsedS) : best;
            if (elapsedS - best.AtS > StuckS)
            {
                throw new InputException("a wheel has stopped counting as it drove. Clear its way, and check its wires.");
            }

            last = (MeanDone(), odometer.CountsPerS);
            countsPerS = Math.Max(countsPerS, last.CountsPerS);
            bool isThere = last.Done + (last.CountsPerS * RollOutS) >= longest;
            return isThere ? null : new PerWheel(Duty(Wheel.Left), Duty(Wheel.Right));
        });
        RollOutS = last.CountsPerS > 0 ? (MeanDone() - last.Done) / last.CountsPerS : RollOutS;
    }

    /// <summary>The next leg aims from where the robot is.</summary>
    public void ForgetMisses() => goal = Trail.Counts;

    /// <summary>Lets the robot stand. A press of its button meanwhile ends the drive.</summary>
    public void Wait(double seconds)
    {
        link.Idle(seconds);
        odometer.Take(link.Latest);
        link.RequireNoPress();
    }

    /// <summary>
    /// The first leg does this by itself. The robot turns on the spot, which needs no room however far it goes.
    /// </summary>
    public void FindStartingDuty()
    {
        if (startingDuty > 0)
        {
            return;
        }

        Drive(elapsedS =>
        {
            startingDuty = DutyPerS * elapsedS;
            if (startingDuty > MostStartingDuty)
            {
                throw new InputException("the wheels do not turn the robot. Charge the battery, and check the wires.");
            }

            bool haveStarted = Math.Min(-Trail.Counts.Left, Trail.Counts.Right) >= StartedCounts;
            return haveStarted ? null : new PerWheel(-startingDuty, startingDuty);
        });
        goal = Trail.Counts;
    }

    /// <param name="dutyAt">Gets the seconds since the start, and gives null to stop.</param>
    private void Drive(Func<double, PerWheel?> dutyAt)
    {
        link.ArmForTest();
        try
        {
            odometer.Take(link.Latest);
            long began = link.Clock.BoardMicros;
            while (dutyAt(SecondsSince(began)) is { } duty)
            {
                link.Send(writer => writer.Velocity((float)duty.Left, (float)duty.Right));
                Telemetry now = link.Next();
                odometer.Take(now);
                if (now.State != State.MotorTest)
                {
                    throw Pulses.CutShort(now);
                }
            }
        }
        finally
        {
            link.Halt();
        }

        AwaitRest();
    }

    private void AwaitRest()
    {
        long began = link.Clock.BoardMicros;
        (PerWheel Counts, long Since) still = (Trail.Counts, began);
        while (SecondsSince(still.Since) < RestS)
        {
            link.Ping();
            odometer.Take(link.Next());
            link.RequireNoPress();
            PerWheel moved = Minus(Trail.Counts, still.Counts);
            bool hasMoved = Math.Max(Math.Abs(moved.Left), Math.Abs(moved.Right)) > 1;
            still = hasMoved ? (Trail.Counts, link.Clock.BoardMicros) : still;
            if (SecondsSince(began) > LongestStopS)
            {
                throw new InputException("a wheel does not stop. SWITCH OFF, and check the wires to the driver.");
            }
        }
    }

    private static PerWheel Minus(PerWheel a, PerWheel b) => new(a.Left - b.Left, a.Right - b.Right);

    private double SecondsSince(long boardMicros) => (link.Clock.BoardMicros - boardMicros) / 1e6;
}

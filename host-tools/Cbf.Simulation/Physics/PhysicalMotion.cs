using Cbf.Robots;

namespace Cbf.Simulation.Physics;

/// <summary>
/// Runs the rigid body, whose step is fixed, for any length of time. Between two steps the robot goes on at its last speed,
/// so the result does not depend on how a bench cuts up the time.
/// </summary>
internal sealed class PhysicalMotion
{
    private const double StepS = RigidBody.StepS;

    /// <summary>Times are whole microseconds, so anything less is rounding.</summary>
    private const double RoundingS = 1e-9;

    private readonly PlantWheel _left, _right;
    private readonly PackSpec? _pack;
    private double _sinceStepS, _timeS;
    private SpecificForce _feltSum;

    public PhysicalMotion(PhysicalRobot robot, PlantSpec spec, Pose start, PlantWheel left, PlantWheel right)
    {
        (_left, _right, _pack) = (left, right, spec.Pack);
        Body = new RigidBody(robot, spec.Terrain?.Slope?.AngleRad ?? 0);
        Ride = spec.Terrain is null ? null : new Ride(robot, new Terrain(spec.Terrain, robot), Body, start);
    }

    public RigidBody Body { get; }

    /// <summary>Null on a bare, level floor.</summary>
    public Ride? Ride { get; }

    public Move Advance(Pose from, double seconds)
    {
        RigidBody body = Body;
        double forward = 0, sideways = 0, turn = 0, wholeS = seconds;
        double unsensed = 0;
        _feltSum = default;
        RunPackDown(seconds);
        void Glide(double forS) =>
            (forward, sideways, turn) =
                (forward + (body.ForwardMS * forS), sideways + (body.SidewaysMS * forS), turn + (body.TurnRateRadS * forS));

        Glide(-_sinceStepS);
        while (_sinceStepS + seconds >= StepS - RoundingS)
        {
            Feed(StepS - _sinceStepS);
            (seconds, _sinceStepS) = (seconds - (StepS - _sinceStepS), 0);
            Glide(StepS / 2);
            if (Ride is null)
            {
                body.Step();
            }
            else
            {
                Ride.Step(from, new Move(forward, sideways, turn));
                unsensed += Ride.UnsensedRadS * StepS;
            }

            Glide(StepS / 2);
        }

        if (seconds > RoundingS)
        {
            Feed(seconds);
            _sinceStepS += seconds;
        }

        Glide(_sinceStepS);
        Show(body.Left, _left);
        Show(body.Right, _right);
        return new Move(forward, sideways, turn, _feltSum * (1 / wholeS), unsensed);
    }

    private void RunPackDown(double seconds)
    {
        if (_pack is not null)
        {
            Body.Left.SupplyShare = Body.Right.SupplyShare = _pack.ShareAt(_timeS + (seconds / 2));
            _timeS += seconds;
        }
    }

    private void Feed(double seconds)
    {
        Body.Left.Feed(_left, seconds);
        Body.Right.Feed(_right, seconds);
        _feltSum += Body.Felt * seconds;
    }

    private void Show(DriveTrain drive, PlantWheel wheel) =>
        wheel.Show(drive.WheelMS, drive.RotorMS, drive.RotorTravelM + (drive.RotorMS * _sinceStepS));
}

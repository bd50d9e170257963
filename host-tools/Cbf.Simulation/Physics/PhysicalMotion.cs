using Cbf.Robots;

namespace Cbf.Simulation.Physics;

/// <summary>A move of the middle of the axle, in the robot's own axes, and the mean force felt there.</summary>
internal readonly record struct Move(double ForwardM, double SidewaysM, double TurnRad, SpecificForce Felt);

/// <summary>
/// Runs the rigid body, whose step is fixed, for any length of time. Between two steps the robot goes on at its last speed,
/// so the result does not depend on how a bench cuts up the time.
/// </summary>
internal sealed class PhysicalMotion(PhysicalRobot robot, PlantWheel left, PlantWheel right)
{
    private const double StepS = RigidBody.StepS;

    /// <summary>Times are whole microseconds, so anything less is rounding.</summary>
    private const double RoundingS = 1e-9;

    private double _sinceStepS;
    private SpecificForce _feltSum;

    public RigidBody Body { get; } = new(robot);

    public Move Advance(double seconds)
    {
        RigidBody body = Body;
        double forward = 0, sideways = 0, turn = 0, wholeS = seconds;
        _feltSum = default;
        void Glide(double forS) =>
            (forward, sideways, turn) =
                (forward + (body.ForwardMS * forS), sideways + (body.SidewaysMS * forS), turn + (body.TurnRateRadS * forS));

        Glide(-_sinceStepS);
        while (_sinceStepS + seconds >= StepS - RoundingS)
        {
            Feed(StepS - _sinceStepS);
            (seconds, _sinceStepS) = (seconds - (StepS - _sinceStepS), 0);
            Glide(StepS / 2);
            body.Step();
            Glide(StepS / 2);
        }

        if (seconds > RoundingS)
        {
            Feed(seconds);
            _sinceStepS += seconds;
        }

        Glide(_sinceStepS);
        Show(body.Left, left);
        Show(body.Right, right);
        return new Move(forward, sideways, turn, _feltSum * (1 / wholeS));
    }

    private void Feed(double seconds)
    {
        Body.Left.Feed(left, seconds);
        Body.Right.Feed(right, seconds);
        _feltSum += Body.Felt * seconds;
    }

    private void Show(DriveTrain drive, PlantWheel wheel) =>
        wheel.Show(drive.WheelMS, drive.RotorMS, drive.RotorTravelM + (drive.RotorMS * _sinceStepS));
}

using Cbf.Robots;

namespace Cbf.Simulation;

/// <summary>Someone who picks the robot up in one smooth move, and then holds it still and a little askew.</summary>
internal sealed class Hand
{
    /// <summary>An unhurried lift, which peaks at a quarter of a g.</summary>
    private const double RiseM = 0.15, RiseS = 0.6;

    /// <summary>About 10 degrees in all: nobody holds a robot level without looking.</summary>
    private const double PitchRad = 0.15, RollRad = 0.1;

    private double _heldS;

    /// <summary>What the robot feels over the next stretch of time.</summary>
    public SpecificForce Advance(double seconds)
    {
        double phase = Math.Tau * Math.Min(1, (_heldS + (seconds / 2)) / RiseS);
        _heldS += seconds;
        double risen = (phase - Math.Sin(phase)) / Math.Tau;
        double upwardMS2 = Math.Tau * RiseM / (RiseS * RiseS) * Math.Sin(phase);
        return new SpecificForce(0, 0, PhysicalRobot.GravityMS2 + upwardMS2).Tilted(risen * PitchRad, risen * RollRad);
    }
}

namespace Cbf.Simulation.Physics;

/// <summary>
/// What the two models of the body hand each other. The speeds are the axle's, and the pitch is nose down.
/// </summary>
internal readonly record struct Motion(
    double ForwardMS, double SidewaysMS, double TurnRateRadS, double PitchRad, double PitchRateRadS);

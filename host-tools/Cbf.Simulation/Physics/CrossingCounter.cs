namespace Cbf.Simulation.Physics;

/// <summary>Counts each time that a wheel gets to the top of a bump, having been off it.</summary>
internal sealed class CrossingCounter(Bump[] bumps, Foot[] feet)
{
    /// <summary>Shares of the bump's height.</summary>
    private const double OnTop = 0.95, Off = 0.25;

    private readonly bool[,] _isOn = new bool[2, bumps.Length];

    public int Count { get; private set; }

    public void Watch(in Axes axes)
    {
        for (int wheel = Foot.Left; wheel <= Foot.Right; wheel++)
        {
            for (int i = 0; i < bumps.Length; i++)
            {
                double liftM = bumps[i].LiftM(axes.Under(feet[wheel].Place), feet[wheel].RadiusM);
                bool isOn = liftM > bumps[i].HeightM * (_isOn[wheel, i] ? Off : OnTop);
                Count += isOn && !_isOn[wheel, i] ? 1 : 0;
                _isOn[wheel, i] = isOn;
            }
        }
    }
}

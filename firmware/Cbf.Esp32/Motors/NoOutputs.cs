using Cbf.Core.Setup;

namespace Cbf.Esp32;

/// <summary>For a board that cannot be sure of its motor pins. It leaves them as a reset does, so nothing drives.</summary>
internal sealed class NoOutputs : MotorOutputs
{
    public override void Drive(float leftDuty, float rightDuty, TimingConstants timing, int sampleMicros, int nextSampleMicros)
    {
    }

    public override void Brake()
    {
    }
}

namespace Cbf.Core.Setup;

/// <summary>GPIO numbers and signs. The drivers apply the signs, so the control loop sees a robot that is wired right.</summary>
public sealed class Wiring
{
    /// <summary>In place of a pin that the robot does not have.</summary>
    public const int NoPin = -1;

    /// <summary>A direction-and-PWM driver has its direction line as In1.</summary>
    public int LeftPwm, LeftIn1, LeftIn2, RightPwm, RightIn1, RightIn2;

    public int LeftEncoderA, LeftEncoderB, RightEncoderA, RightEncoderB;

    /// <summary>With no heartbeat pin, each command goes out as a burst that ends by itself.</summary>
    public int Heartbeat, Button, Led, Sda, Scl, LinkTx, LinkRx, LinkBaud;

    /// <summary>1 or -1.</summary>
    public int LeftMotorSign, RightMotorSign, LeftEncoderSign, RightEncoderSign, GyroSign;

    public BridgeKind Bridge;

    public GyroKind Gyro;

    /// <summary>The driver's enable, standby or sleep lines, which are held high.</summary>
    public int FirstEnable = NoPin, SecondEnable = NoPin;

    internal bool IsSameAs(Wiring other) => Fingerprint() == other.Fingerprint();

    internal void Transfer(BlobCursor cursor)
    {
        cursor.Integer(ref LeftPwm);
        cursor.Integer(ref LeftIn1);
        cursor.Integer(ref LeftIn2);
        cursor.Integer(ref RightPwm);
        cursor.Integer(ref RightIn1);
        cursor.Integer(ref RightIn2);
        cursor.Integer(ref LeftEncoderA);
        cursor.Integer(ref LeftEncoderB);
        cursor.Integer(ref RightEncoderA);
        cursor.Integer(ref RightEncoderB);
        cursor.Integer(ref Heartbeat);
        cursor.Integer(ref Button);
        cursor.Integer(ref Led);
        cursor.Integer(ref Sda);
        cursor.Integer(ref Scl);
        cursor.Integer(ref LinkTx);
        cursor.Integer(ref LinkRx);
        cursor.Integer(ref LinkBaud);
        cursor.Integer(ref LeftMotorSign);
        cursor.Integer(ref RightMotorSign);
        cursor.Integer(ref LeftEncoderSign);
        cursor.Integer(ref RightEncoderSign);
        cursor.Integer(ref GyroSign);
        int product = LeftMotorSign * RightMotorSign * LeftEncoderSign * RightEncoderSign * GyroSign;
        cursor.Require(product == 1 || product == -1, ConfigurationError.BadNumber);
        if (2 <= cursor.Version)
        {
            TransferParts(cursor);
        }
    }

    private uint Fingerprint()
    {
        byte[] bytes = new byte[256];
        BlobCursor cursor = new(bytes, 0, bytes.Length, isWriting: true) { Version = Configuration.Version };
        Transfer(cursor);
        return Crc32.Compute(bytes, 0, cursor.Position);
    }

    private void TransferParts(BlobCursor cursor)
    {
        int bridge = (int)Bridge, gyro = (int)Gyro;
        cursor.Integer(ref bridge);
        cursor.Integer(ref gyro);
        cursor.Integer(ref FirstEnable);
        cursor.Integer(ref SecondEnable);
        Bridge = (BridgeKind)bridge;
        Gyro = (GyroKind)gyro;

        bool areKnown = 0 <= bridge && Bridge <= BridgeKind.DirectionAndPwm && 0 <= gyro && Gyro <= GyroKind.None;
        bool canBrake = Heartbeat == NoPin || Bridge == BridgeKind.ThreeInput;
        cursor.Require(areKnown && canBrake, ConfigurationError.BadNumber);
    }
}

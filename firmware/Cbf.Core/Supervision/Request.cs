namespace Cbf.Core.Supervision;

/// <summary>What the operator asks for. The numbers are stable.</summary>
public enum Request
{
    None = 0,

    /// <summary>Arm, and drive to the waypoints.</summary>
    RunMission = 1,

    /// <summary>Arm, and follow velocity commands.</summary>
    Drive = 2,

    /// <summary>Arm for raw duties, with no filter and no watch on the wheels.</summary>
    TestMotors = 3,
    Stop = 4,
    ClearFault = 5,

    /// <summary>One press of the button: run the mission, stop, or clear the fault, whichever fits the state.</summary>
    Button = 6,

    /// <summary>Brake for this period, and stay armed. The radio has a gap.</summary>
    Pause = 7,
}

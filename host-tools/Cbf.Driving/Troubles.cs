using Cbf.Core.Supervision;
using Cbf.Files;

namespace Cbf.Driving;

/// <summary>The robot's own warnings, and the faults that the world causes, in the same words for every command.</summary>
internal static class Troubles
{
    private static readonly (Warnings Warning, Advice Advice)[] Table =
    [
        (Warnings.Tilted, new(
            "tilted",
            "the robot is tilted by over 2 degrees, and its brakes may not hold it on a slope.",
            "The guarantee is for level floor, so move it there. If it is there, switch it off and on: "
            + "it takes the floor on which it starts for level.")),
        (Warnings.Creeping, new(
            "creeping",
            "the robot is creeping: its wheels turn although they are braked, so it can roll into an obstacle.",
            "Move it to level floor, or stop whatever pushes it.")),
        (Warnings.PackLow, new(
            "pack_low",
            "the battery is running down: both motors are weaker than the robot file says.",
            "Charge it soon. If it is full, check wheel_diameter_m and encoder_counts_per_turn, since wheels that "
            + "count too little look the same and void the guarantee. Then run cbf calibrate motors.")),
    ];

    public static IEnumerable<Advice> AdviceOn(Warnings warnings) =>
        Table.Where(row => warnings.HasFlag(row.Warning)).Select(row => row.Advice);

    /// <summary>For JSON.</summary>
    public static string[] NamesOf(Warnings warnings) => [.. AdviceOn(warnings).Select(advice => advice.Kind)];

    /// <summary>For the summary of a run in which these warnings came at some time.</summary>
    public static IEnumerable<string> SentencesOn(Warnings warnings) =>
        AdviceOn(warnings).Select(advice => $"It warned that {advice}");

    /// <summary>What happened and what to do. Null for a fault of the robot's own parts.</summary>
    public static string? Explain(Fault fault) => fault switch
    {
        Fault.Lifted =>
            "It was picked up or tipped over, and has lost its pose. Put it on level floor, and clear the fault.",
        Fault.PackEmpty =>
            "Both motors have grown too weak to drive on. Charge the battery. If it is full, run cbf calibrate motors.",
        Fault.Stalled =>
            "Its wheels were driven, and did not turn. Or, at a bump, they spun. Free the robot from what holds it. "
            + "If nothing does, check the motors' supply, and the wires of the driver, the encoders and the gyro.",
        _ => null,
    };

    /// <summary>A fault's number and name as the end of a sentence, and then its explanation if it has one.</summary>
    public static string Tell(Fault fault) => $"fault {(int)fault}: {Words.Of(fault)}. {Explain(fault)}".TrimEnd();
}

using Cbf.Core.Guidance;
using Cbf.Core.Link;
using Cbf.Core.Supervision;
using Cbf.Files;
using Cbf.Link;

namespace Cbf.Driving;

/// <summary>Something that the user should know now, and what to do about it.</summary>
/// <param name="Kind">A stable name, for programs.</param>
/// <param name="What">A sentence without its capital, to follow "warning:".</param>
/// <param name="Remedy">Whole sentences.</param>
internal sealed record Advice(string Kind, string What, string Remedy)
{
    private static Advice Contradiction { get; } = new(
        "pose_in_doubt",
        "a pose fix contradicted the robot's own estimate, so it now moves slowly, and only as is safe under both.",
        "If you carried it, or put it down off its start pose, all is well: "
        + "the doubt ends once the fixes have followed its wheels a short way. "
        + "If it cannot move, stop it and arm it again. If you did neither, check the tracker: "
        + "the marker's id and direction, the axes, and the error that it declares.");

    private static Advice Unconfirmed { get; } = new(
        "pose_in_doubt",
        "the robot had lost its pose, and now has only the tracker's word for it.",
        "Check that the pose is right. The robot moves slowly until the fixes have followed its wheels a short way.");

    /// <summary>All that holds in this period.</summary>
    public static IEnumerable<Advice> For(Telemetry now, FixWatch fixes)
    {
        if (now.Fault != Fault.None)
        {
            yield return new(
                "fault", $"the robot has latched fault {(int)now.Fault}, {Words.Of(now.Fault)}.", RemedyFor(now.Fault));
        }

        if (fixes.IsContradicted || fixes.IsInDoubt)
        {
            yield return fixes.IsContradicted ? Contradiction : Unconfirmed;
        }

        if (fixes.IsFrozen)
        {
            yield return new(
                "fixes_frozen",
                "the pose fixes are frozen: they repeat while the wheels turn, so the robot refuses them.",
                "Check that the tracker still sees the robot, and have it send nothing when it does not.");
        }

        if (fixes.IsTooOld)
        {
            yield return new(
                "fixes_too_old",
                $"a pose fix was too old: it reached the robot after {fixes.RefusedAgeS:F2} s, "
                + $"and the limit is {FixSender.OldestS} s.",
                "Shorten the tracker's delay, with smaller pictures or less buffering, and check the age that it gives.");
        }

        if (ForActivity(now) is { } advice)
        {
            yield return advice;
        }

        foreach (Advice warning in Troubles.AdviceOn(now.Warnings))
        {
            yield return warning;
        }
    }

    public override string ToString() => $"{What} {Remedy}".TrimEnd();

    private static Advice? ForActivity(Telemetry now) => now.Activity switch
    {
        _ when now.Is(Conditions.LinkLost) => new(
            "link_silent", "the robot disarmed itself because the link went silent.",
            "Check the cable or radio, and arm it again."),
        Activity.NeedsFix when now.Is(Conditions.PoseInDoubt) => new(
            "needs_arming",
            "the robot cannot tell which pose to believe, and stands.",
            "If the pose shown is right, stop the robot and arm it again."),
        Activity.NeedsFix => new(
            "needs_fix",
            "the robot is no longer sure enough of where it is, and stands until a pose fix comes.",
            "Give it fixes (--camera, fix lines, or [pose_fixes] in a virtual robot's scenario), "
            + "or begin again from its start pose."),
        Activity.Inside => new(
            "inside",
            "the robot may be inside a keep-out, given its pose error, so it moves only outward.",
            "Let it back out. If it stays, give it a pose fix or carry it clear."),
        Activity.Blocked =>
            new("blocked", "the robot found no way to its goal, and has disarmed.", "Choose another goal, or make room."),
        _ => null,
    };

    private static string RemedyFor(Fault fault) => fault switch
    {
        Fault.BadConfiguration => "The board has lost its configuration. Store one with cbf send.",
        Fault.Overrun =>
            "Detach any debugger. Measure the timing with cbf hil, and lengthen the times in the robot file's [loop].",
        Fault.GyroNoAnswer => "Check the gyro's power and its SDA and SCL wires, and keep them away from the motors'.",
        Fault.GyroReset => "The gyro's supply dipped. Check the battery and its connector.",
        Fault.GyroFrozen => "Clear the fault. If it returns, replace the gyro.",
        Fault.GyroDisagrees =>
            "A wheel slipped, or the robot was knocked. If it comes in every turn, check signs.gyro and track_width_m.",
        Fault.LeftWheel or Fault.RightWheel =>
            "If it came at once, check that motor's and encoder's wires and signs. Otherwise charge the battery, "
            + "free the wheel, or run cbf calibrate motors.",
        Fault.GyroUnknown => "Fit a gyro that the firmware knows.",
        Fault.Crash or Fault.BadNumber => "Clear the fault. If it returns, report it with the log.",
        _ => Troubles.Explain(fault) ?? "docs/faults.md says what to do.",
    };
}

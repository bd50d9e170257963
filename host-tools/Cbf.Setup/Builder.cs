using Cbf.Driving;
using Cbf.Files;
using Cbf.Link;
using Cbf.Robots;
using Cbf.Simulation;

namespace Cbf.Setup;

internal enum Place
{
    Lifted,
    OnFloor,
}

/// <summary>
/// The person at the robot. They are asked whatever has not been answered beforehand.
/// </summary>
internal sealed class Builder(IDialogue user)
{
    /// <summary>A port's buffer holds old frames after a pause. This many reads reach a fresh one.</summary>
    private const int ReadsToCatchUp = 3;

    /// <summary>An eye misses a wheel that turns by fewer counts, or by less than this share of the other's turn.</summary>
    private const double VisibleCounts = 20, VisibleShare = 0.1;

    /// <summary>Where the robot is known to be.</summary>
    public Place? Place { get; set; }

    public Sighting? LeftRolled { get; set; }

    public Sighting? RightRolled { get; set; }

    /// <summary>The robot file may be written without a question.</summary>
    public bool AllowsWriting { get; set; }

    /// <summary>One yes lets the robot file be written for the rest of the run.</summary>
    public bool IsAskedOnce { get; init; }

    /// <summary>What stands in for a hand, a tape measure and a camera, in a guided run on a virtual robot.</summary>
    public Rehearsal? Rehearsal { get; set; }

    /// <summary>A robot that needs no hand and no eye, and for which nothing is asked.</summary>
    public VirtualRobot? Unattended { get; set; }

    /// <summary>Nobody reads it while a question waits, so it is caught up afterwards.</summary>
    public BoardLink? Link { get; set; }

    public static Sighting? Parse(string text) => text.Trim().ToLowerInvariant() switch
    {
        "f" or "forward" => Sighting.Forward,
        "b" or "backward" => Sighting.Backward,
        "o" or "other" => Sighting.Other,
        "n" or "none" => Sighting.None,
        _ => null,
    };

    /// <summary>True once the robot is where the instruction says.</summary>
    public bool Puts(Place place, string instruction)
    {
        if (Place == place)
        {
            return true;
        }

        user.Note(instruction);
        Place = Unattended is not null || IsYes(Ask("Type yes when it is so.")) ? place : null;
        return Place == place;
    }

    public bool AgreesToWrite(string path)
    {
        string what = IsAskedOnce ? "this, and all that set-up finds later," : "this";
        bool agrees = AllowsWriting || (Unattended is null && IsYes(Ask($"Write {what} into {path}? (yes or no)")));
        AllowsWriting |= agrees && IsAskedOnce;
        return agrees;
    }

    public bool Affirms(string question) => Unattended is not null || IsYes(Ask($"{question} (yes or no)"));

    /// <summary>Returns once the builder has followed the instruction.</summary>
    public void Does(string instruction)
    {
        user.Note(instruction);
        if (Unattended is null && !IsYes(Ask("Type yes when it is so.")))
        {
            throw new UnansweredException($"{instruction} Then answer yes.");
        }
    }

    /// <summary>Says what the builder must mend. With nobody to mend it, the step fails.</summary>
    public void IsTold(string trouble) =>
        user.Note(Unattended is null ? Words.Capitalised(trouble) : throw new InputException(trouble));

    /// <summary>Asks until the answer is a length that is clear and plausible. An empty line ends the step.</summary>
    /// <param name="trueM">What a tape would show in a rehearsal.</param>
    /// <param name="needsUnit">For a length that is acted on at once, so that a wrong guess could not be taken back.</param>
    public double Measures(string question, Bounds plausibleM, double? trueM, bool needsUnit = false)
    {
        string? shown = trueM is { } metres ? LengthText.Show(Math.Round(metres, 3)) : null;
        string asked = shown is null ? question : $"{question} (The virtual tape shows {shown}.)";
        if (Unattended is not null)
        {
            user.Note(asked);
            return LengthText.Read(shown ?? "", plausibleM);
        }

        while (Ask(asked) is { } answer && answer.Trim() != "")
        {
            try
            {
                if (needsUnit && !LengthText.HasUnit(answer))
                {
                    throw new InputException("give this length with its unit, such as 1.2 m or 4 ft.");
                }

                double lengthM = LengthText.Read(answer, plausibleM);
                user.Note($"  Taken as {LengthText.Show(lengthM)}.");
                return lengthM;
            }
            catch (InputException refusal)
            {
                user.Note($"  {Words.Capitalised(refusal.Message)}");
            }
        }

        throw new UnansweredException($"{question} Answer with a length.");
    }

    /// <summary>What was told of a wheel no longer holds once its motor has another sign.</summary>
    public void ForgetSightings(SignsSpec before, SignsSpec now)
    {
        LeftRolled = before.LeftMotor == now.LeftMotor ? LeftRolled : null;
        RightRolled = before.RightMotor == now.RightMotor ? RightRolled : null;
    }

    public Sighting? Watch(Wheel wheel, Action pulse)
    {
        Sighting? told = wheel == Wheel.Left ? LeftRolled : RightRolled;
        if (told is null && Unattended is not null)
        {
            return WatchTrueWheels(Unattended.Board.World.Plant, wheel, pulse);
        }

        user.Note($"Watch the robot's own {Words.Of(wheel)} wheel. It should turn so as to drive the robot forward.");
        pulse();
        const string Question = "Did it roll forward (f) or backward (b), did the other turn (o), or none (n)? r repeats.";
        while (told is null && Ask(Question) is { } answer)
        {
            told = Parse(answer);
            if (answer.Trim() is "r" or "R")
            {
                pulse();
            }
        }

        user.Note("Now the other way.");
        return told;
    }

    /// <summary>Looks at a virtual robot's wheels, as a builder would.</summary>
    private static Sighting WatchTrueWheels(Plant plant, Wheel wheel, Action pulse)
    {
        (PlantWheel own, PlantWheel other) = wheel == Wheel.Left ? (plant.Left, plant.Right) : (plant.Right, plant.Left);
        (double ownBefore, double otherBefore) = (own.Counts, other.Counts);
        pulse();
        double turned = own.Counts - ownBefore;
        double otherTurned = Math.Abs(other.Counts - otherBefore);
        if (Math.Abs(turned) > Math.Max(VisibleCounts, VisibleShare * otherTurned))
        {
            return turned > 0 ? Sighting.Forward : Sighting.Backward;
        }

        return otherTurned > VisibleCounts ? Sighting.Other : Sighting.None;
    }

    private static bool IsYes(string? answer) => answer?.Trim().ToLowerInvariant() is "yes" or "y";

    private string? Ask(string question)
    {
        string? answer = user.Ask(question);
        for (int read = 0; read < ReadsToCatchUp && answer is not null; read++)
        {
            // A robot that was switched off to be moved has no frame yet. The step that needs it will say so.
            try
            {
                Link?.Next();
            }
            catch (LinkLostException)
            {
                break;
            }
        }

        // The answer is a later word than any press before it.
        Link?.WasButtonPressed = false;
        return answer;
    }
}

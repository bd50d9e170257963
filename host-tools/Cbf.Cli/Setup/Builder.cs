using Cbf.Calibration.Setup;
using Cbf.Driving;
using Cbf.Files;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Cli;

internal enum Place
{
    Lifted,
    OnFloor,
}

/// <summary>
/// The person at the robot. What the flags have not answered is asked on standard input, whose end is no answer.
/// </summary>
internal sealed class Builder(Invocation cli)
{
    /// <summary>A port's buffer holds old frames after a pause. This many reads reach a fresh one.</summary>
    private const int ReadsToCatchUp = 3;

    /// <summary>Where the robot is known to be.</summary>
    public Place? Place { get; set; }

    public Sighting? LeftRolled { get; init; }

    public Sighting? RightRolled { get; init; }

    /// <summary>The robot file may be written without a question.</summary>
    public bool AllowsWriting { get; init; }

    /// <summary>A robot that needs no hand and no eye, and for which nothing is asked.</summary>
    public BenchRobot? Unattended { get; set; }

    /// <summary>Nobody reads it while a question waits.</summary>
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

        cli.Note(instruction);
        Place = Unattended is not null || IsYes(Ask("Type yes when it is so.")) ? place : null;
        return Place == place;
    }

    public bool AgreesToWrite(string path) =>
        AllowsWriting || (Unattended is null && IsYes(Ask($"Write this into {path}? (yes or no)")));

    public Sighting? Watch(Wheel wheel, Action pulse)
    {
        Sighting? told = wheel == Wheel.Left ? LeftRolled : RightRolled;
        if (told is null && Unattended is not null)
        {
            return Unattended.Watch(wheel, pulse);
        }

        cli.Note($"Watch the robot's own {Words.Of(wheel)} wheel. It should turn so as to drive the robot forward.");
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

        cli.Note("Now the other way.");
        return told;
    }

    private static bool IsYes(string? answer) => answer?.Trim().ToLowerInvariant() is "yes" or "y";

    /// <summary>The read cannot be cancelled, so Ctrl-C leaves it behind.</summary>
    private string? Ask(string question)
    {
        cli.Note(question);
        string? answer = Task.Run(cli.Input.ReadLine).WaitAsync(cli.Cancellation).GetAwaiter().GetResult();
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

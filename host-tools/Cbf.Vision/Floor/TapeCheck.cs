using static System.FormattableString;

namespace Cbf.Vision;

/// <summary>Holds the tape lengths against the picture and each other, by what it costs the fit to obey them.</summary>
internal static class TapeCheck
{
    /// <summary>A sound length costs at most this much, when it is off by all that it may be.</summary>
    private const double CostOfLimit = FitProblem.PriorLimit * FitProblem.PriorLimit;

    /// <summary>Two deviations more for the picture's noise. Less would catch smaller slips, and blame sound lengths.</summary>
    private const double CostOfNoise = 2 * 2;

    /// <summary>Null if the lengths agree. Otherwise a length is suspect if the others agree without it.</summary>
    public static Trouble? Judge(CameraFit untaped, CameraFit taped)
    {
        if (Agrees(untaped, taped))
        {
            return null;
        }

        IReadOnlyList<Tape> tapes = taped.Problem.Tapes;
        (Tape Tape, CameraFit Without)[] suspects =
        [
            .. tapes.Select(tape => (Tape: tape, Without: untaped.WithTapes([.. tapes.Except([tape])])))
                .Where(suspect => Agrees(untaped, suspect.Without))
                .OrderBy(suspect => suspect.Without.Cost),
        ];
        if (suspects.Length == 0)
        {
            string all = string.Join("; ", tapes.Select(tape => Compared(tape, untaped)));
            string message = $"several tape lengths are wrong, or the markers are not printed at their size: {all}. "
                + "Check the scale on the sheet, and measure again.";
            return new Trouble(TroubleKind.WrongTape, message) { Suspects = tapes };
        }

        string verdict = suspects.Length == 1 ? "a tape length is wrong" : "one of these tape lengths is wrong";
        string named = string.Join("; ", suspects.Select(suspect => Compared(suspect.Tape, suspect.Without)));
        return new Trouble(TroubleKind.WrongTape, $"{verdict}: {named}. Measure again, from centre to centre.")
        {
            Suspects = [.. suspects.Select(suspect => suspect.Tape)],
        };
    }

    private static bool Agrees(CameraFit untaped, CameraFit taped) =>
        taped.IsGood && taped.Cost - untaped.Cost <= CostOfNoise + (CostOfLimit * taped.Problem.Tapes.Count);

    private static string Compared(Tape tape, CameraFit fit) =>
        Invariant($"between markers {tape.From} and {tape.To}, {tape.LengthM:F3} m is given ")
        + Invariant($"and the picture shows about {fit.LengthM(tape):F2} m");
}

using Cbf.Margins;

namespace Cbf.Paper;

/// <summary>A barrier that the filter enforces, and those that it was lifted from. Each is safe where it is at most zero.</summary>
/// <param name="Number">Its place among the file's barriers, from 1. Lifting under a disturbance can give several with one number.</param>
/// <param name="Levels">The barrier of the file, then each dh/dt + k h of the one before.</param>
internal sealed record Barrier(int Number, IReadOnlyList<Expr> Levels)
{
    public Expr Written => Levels[0];

    public Expr Enforced => Levels[^1];

    public int Lifts => Levels.Count - 1;
}

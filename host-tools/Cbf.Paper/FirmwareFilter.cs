using Cbf.Core.Safety;

namespace Cbf.Paper;

/// <summary>The filter for the paper's unicycle among discs: the firmware's own barrier and projection, in single precision.</summary>
internal sealed class FirmwareFilter(Model unicycle, IReadOnlyList<(double X, double Y)> centres) : ISafetyFilter
{
    // Past any rate that an input can cause, and well within a float.
    private const double Unreachable = 1e6;

    // They narrow the slack to 2e-9, which is below what a float resolves of a rate.
    private const int Halvings = 50;

    private readonly float rho = (float)unicycle.Parameters["rho"];
    private readonly float sigma = (float)unicycle.Parameters["sigma"];
    private readonly PolarBarrier[] discs = [.. centres.Select(_ => new PolarBarrier())];
    private readonly Projection projection = new(
        (float)unicycle.Limits[0].Lo, (float)unicycle.Limits[0].Hi,
        (float)unicycle.Limits[1].Lo, (float)unicycle.Limits[1].Hi,
        centres.Count);

    public void Measure(ReadOnlySpan<double> state, Span<double> barriers)
    {
        for (int i = 0; i < discs.Length; i++)
        {
            discs[i].Evaluate((float)(state[0] - centres[i].X), (float)(state[1] - centres[i].Y), (float)state[2], rho, sigma);
            barriers[i] = discs[i].H;
        }
    }

    public bool Apply(ReadOnlySpan<double> rateLimits, ReadOnlySpan<double> nominal, Span<double> input)
    {
        bool met = Solve(rateLimits, 0, nominal);
        if (!met)
        {
            // The least violating input is the one that the least equal slack on every row lets in.
            double tooLittle = 0, enough = 2 * Unreachable;
            for (int halving = 0; halving < Halvings; halving++)
            {
                double slack = (tooLittle + enough) / 2;
                (tooLittle, enough) = Solve(rateLimits, slack, nominal) ? (tooLittle, slack) : (slack, enough);
            }

            Solve(rateLimits, enough, nominal);
        }

        (input[0], input[1]) = (projection.U0, projection.U1);
        return met;
    }

    private bool Solve(ReadOnlySpan<double> rateLimits, double slack, ReadOnlySpan<double> nominal)
    {
        projection.Clear();
        for (int i = 0; i < discs.Length; i++)
        {
            projection.Add(discs[i].LgSpeed, discs[i].LgTurn, (float)(Math.Clamp(rateLimits[i], -Unreachable, Unreachable) + slack));
        }

        return projection.Solve((float)nominal[0], (float)nominal[1]);
    }
}

using Cbf.Margins;

namespace Cbf.Paper;

/// <summary>The exact projection on one half-space within a box, for any number of inputs.</summary>
internal static class BoxProjection
{
    /// <summary>
    /// The point of the box nearest to <paramref name="nominal"/> with row . u &lt;= bound. It is clamp(nominal - m row)
    /// for the least m &gt;= 0 that is enough, and row . u is linear in m between the values at which an input meets a limit.
    /// If no m is enough the result is false, and the point is the nearest of those that violate the least.
    /// </summary>
    public static bool Solve(
        ReadOnlySpan<double> row, double bound, ReadOnlySpan<Interval> limits, ReadOnlySpan<double> nominal, Span<double> input)
    {
        double before = 0, rateBefore = Move(0, row, limits, nominal, input);
        if (rateBefore <= bound)
        {
            return true;
        }

        Span<double> corners = stackalloc double[2 * row.Length];
        for (int i = 0; i < row.Length; i++)
        {
            corners[2 * i] = (nominal[i] - limits[i].Lo) / row[i];
            corners[(2 * i) + 1] = (nominal[i] - limits[i].Hi) / row[i];
        }

        corners.Sort();
        foreach (double corner in corners)
        {
            if (corner > before && double.IsFinite(corner))
            {
                double rate = Move(corner, row, limits, nominal, input);
                if (rate <= bound)
                {
                    Move(before + ((corner - before) * (rateBefore - bound) / (rateBefore - rate)), row, limits, nominal, input);
                    return true;
                }

                (before, rateBefore) = (corner, rate);
            }
        }

        return false;
    }

    /// <summary>Sets the input to clamp(nominal - multiplier row), and returns row . input.</summary>
    private static double Move(
        double multiplier, ReadOnlySpan<double> row, ReadOnlySpan<Interval> limits, ReadOnlySpan<double> nominal, Span<double> input)
    {
        double rate = 0;
        for (int i = 0; i < row.Length; i++)
        {
            input[i] = Math.Clamp(nominal[i] - (multiplier * row[i]), limits[i].Lo, limits[i].Hi);
            rate += row[i] * input[i];
        }

        return rate;
    }
}

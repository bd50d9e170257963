using Cbf.Margins;

namespace Cbf.Paper;

/// <summary>The points u with Normal . u at most Bound.</summary>
internal readonly record struct HalfSpace(double[] Normal, double Bound);

/// <summary>
/// The projection on several half-spaces within a box, by the dual active-set method of Goldfarb and Idnani. The
/// templates of <c>cbf export</c> take the same steps.
/// </summary>
internal static class PolytopeProjection
{
    /// <summary>A nominal input is cut to this many times its limits. From further off, rounding would swamp the rows.</summary>
    public const double Furthest = 1e9;

    // A row is met if it is missed by less than this share of its terms, which is rounding.
    private const double Rounding = 1e-13;

    // A normal with less than this share of its squared length left lies in the span of the active ones.
    private const double Dependent = 1e-20;

    // Stands for a bound of minus infinity, which a barrier without a margin has.
    private const double Unreachable = 1e9;

    // Rounding can make the active set cycle. The search then ends, as if no point met the rows.
    private const int MaxSteps = 200;

    // More than a double has bits.
    private const int Halvings = 60;

    /// <summary>
    /// The point of the box nearest to <paramref name="nominal"/> in every half-space. If there is none the result is
    /// false, and the point is the nearest of those whose largest violation is least.
    /// </summary>
    public static bool Solve(HalfSpace[] rows, Interval[] limits, ReadOnlySpan<double> nominal, Span<double> input)
    {
        double[] wanted = Clamped([.. nominal], [.. limits.Select(limit => Furthest * limit.Magnitude * new Interval(-1, 1))]);
        if (double.IsNaN(wanted.Sum() + rows.Sum(row => row.Normal.Sum() + Math.Min(row.Bound, 0))))
        {
            input.Fill(double.NaN);
            return false;
        }

        rows = [.. rows.Select(row => row with { Bound = double.IsNegativeInfinity(row.Bound) ? -Unreachable : row.Bound })];
        double[]? nearest = Project(rows, 0, limits, wanted);
        (nearest ?? LeastViolating(rows, limits, wanted)).CopyTo(input);
        return nearest is not null;
    }

    private static double Dot(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    private static void Subtract(double[] from, double times, double[] direction)
    {
        for (int i = 0; i < from.Length; i++)
        {
            from[i] -= times * direction[i];
        }
    }

    private static double[] Clamped(double[] point, Interval[] limits) =>
        [.. point.Zip(limits, (x, limit) => Math.Clamp(x, limit.Lo, limit.Hi))];

    /// <summary>The least violating point is the one that the least equal slack on every row lets in.</summary>
    private static double[] LeastViolating(HalfSpace[] rows, Interval[] limits, double[] nominal)
    {
        double[] best = Clamped(nominal, limits);
        double tooLittle = 0, enough = rows.Max(row => Dot(row.Normal, best) - row.Bound);
        for (int halving = 0; halving < Halvings; halving++)
        {
            double slack = (tooLittle + enough) / 2;
            double[]? found = Project(rows, slack, limits, nominal);
            (tooLittle, enough) = found is null ? (slack, enough) : (tooLittle, slack);
            best = found ?? best;
        }

        return best;
    }

    private static double[]? Project(HalfSpace[] rows, double slack, Interval[] limits, double[] nominal)
    {
        double[] Axis(int i, double sign) => [.. limits.Select((_, k) => k == i ? sign : 0)];
        HalfSpace[] all =
        [
            .. rows.Select(row => row with { Bound = row.Bound + slack }),
            .. limits.SelectMany((limit, i) => new HalfSpace[] { new(Axis(i, 1), limit.Hi), new(Axis(i, -1), -limit.Lo) }),
        ];

        // The way from a distant nominal input loses digits, which a second, short way regains.
        return Nearest(all, nominal) is { } rough && Nearest(all, rough) is { } fine ? Clamped(fine, limits) : null;
    }

    private static double[]? Nearest(HalfSpace[] rows, double[] start)
    {
        double[] point = [.. start], multipliers = new double[rows.Length];
        List<int> active = [];
        int entering = -1;
        for (int step = 0; step < MaxSteps; step++)
        {
            entering = entering < 0 ? MostViolated(rows, active, point, start) : entering;
            if (entering < 0)
            {
                return point;
            }

            // Move along the active rows towards the entering one, until it is met or an active row's multiplier reaches zero.
            (double[] normal, double bound) = rows[entering];
            (double[] direction, double[] shares) = Decompose(normal, [.. active.Select(row => rows[row].Normal)]);
            bool canMove = active.Count < point.Length && Dot(direction, direction) > Dependent * Dot(normal, normal);
            double length = canMove ? (Dot(normal, point) - bound) / Dot(direction, direction) : double.PositiveInfinity;
            int leaving = -1;
            for (int k = 0; k < active.Count; k++)
            {
                if (shares[k] > 0 && multipliers[active[k]] / shares[k] < length)
                {
                    (length, leaving) = (multipliers[active[k]] / shares[k], k);
                }
            }

            if (!double.IsFinite(length))
            {
                return null;
            }

            Subtract(point, canMove ? length : 0, direction);
            multipliers[entering] += length;
            for (int k = 0; k < active.Count; k++)
            {
                multipliers[active[k]] = k == leaving ? 0 : multipliers[active[k]] - (length * shares[k]);
            }

            if (leaving >= 0)
            {
                active.RemoveAt(leaving);
            }
            else
            {
                active.Add(entering);
                entering = -1;
            }
        }

        return null;
    }

    /// <summary>The row that is missed by the longest distance, or -1 if all are met.</summary>
    private static int MostViolated(HalfSpace[] rows, List<int> active, double[] point, double[] start)
    {
        int worst = -1;
        double furthest = 0;
        foreach ((int row, (double[] normal, double bound)) in rows.Index())
        {
            double size = 0;
            for (int i = 0; i < point.Length; i++)
            {
                size += Math.Abs(normal[i]) * (Math.Abs(point[i]) + Math.Abs(start[i]));
            }

            double excess = Dot(normal, point) - bound, distance = excess / Math.Sqrt(Dot(normal, normal));
            if (excess > Rounding * size && distance > furthest && !active.Contains(row))
            {
                (worst, furthest) = (row, distance);
            }
        }

        return worst;
    }

    /// <summary>A vector as shares of some normals, plus a rest at right angles to them all. This is Gram and Schmidt's method.</summary>
    private static (double[] Across, double[] Shares) Decompose(double[] vector, double[][] normals)
    {
        double[][] axes = [.. normals.Append(vector).Select(one => (double[])[.. one])];
        double[,] along = new double[normals.Length, axes.Length];
        for (int k = 0; k < normals.Length; k++)
        {
            for (int later = k + 1; later < axes.Length; later++)
            {
                along[k, later] = Dot(axes[k], axes[later]) / Dot(axes[k], axes[k]);
                Subtract(axes[later], along[k, later], axes[k]);
            }
        }

        double[] shares = new double[normals.Length];
        for (int k = normals.Length - 1; k >= 0; k--)
        {
            shares[k] = along[k, normals.Length];
            for (int later = k + 1; later < normals.Length; later++)
            {
                shares[k] -= along[k, later] * shares[later];
            }
        }

        return (axes[^1], shares);
    }
}

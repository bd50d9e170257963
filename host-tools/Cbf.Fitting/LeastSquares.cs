using MathNet.Numerics.LinearAlgebra;

namespace Cbf.Fitting;

/// <summary>What a model leaves unexplained of each measurement, at some values of its unknowns.</summary>
internal delegate double[] Residuals(double[] unknowns);

/// <summary>Finds the unknowns with the least cost, which is the sum of the squared residuals.</summary>
/// <remarks>
/// MathNet's own Levenberg-Marquardt minimiser does not serve. It cannot step back from a trial whose residuals are not
/// numbers, as when a trial camera has a marker behind it, and it takes about four times as long over a camera's fit.
/// </remarks>
internal static class LeastSquares
{
    /// <summary>Bounds the time that a fit takes if it never settles.</summary>
    private const int MostSteps = 60;

    /// <summary>The first step is all but Gauss-Newton's. At the most damping a step is too short to matter.</summary>
    private const double FirstDamping = 1e-6, MostDamping = 1e6, DampingFactor = 10;

    /// <summary>For derivatives: far above the rounding of a double, and far below unknowns of 0.001 to 100.</summary>
    private const double Nudge = 1e-7;

    public static double Cost(double[] residuals) => residuals.Sum(residual => residual * residual);

    /// <summary>The factors by which the columns add up most nearly to the target.</summary>
    public static Vector<double> Linear(Vector<double> target, params Vector<double>[] columns)
    {
        Matrix<double> design = Matrix<double>.Build.DenseOfColumnVectors(columns);
        return design.TransposeThisAndMultiply(design).Solve(design.TransposeThisAndMultiply(target));
    }

    /// <summary>Levenberg-Marquardt. The result is never worse than the start.</summary>
    /// <param name="negligibleCost">The search ends with a step that saves no more than this.</param>
    /// <param name="free">Only so many unknowns, the first, may move. Null for all.</param>
    public static double[] Minimise(Residuals residuals, double[] start, double negligibleCost, int? free = null)
    {
        double[] best = start;
        double[] misses = residuals(best);
        Matrix<double>? jacobian = null;
        double damping = FirstDamping;
        for (int steps = 0; steps < MostSteps && damping < MostDamping;)
        {
            jacobian ??= Jacobian(residuals, best, misses, free ?? best.Length);
            double[] tried = Step(best, misses, jacobian, damping);
            double[] triedMisses = residuals(tried);
            double saved = Cost(misses) - Cost(triedMisses);
            if (saved <= 0 || double.IsNaN(saved))
            {
                damping *= DampingFactor;
                continue;
            }

            if (saved <= negligibleCost)
            {
                return tried;
            }

            best = tried;
            misses = triedMisses;
            jacobian = null;
            damping /= DampingFactor;
            steps++;
        }

        return best;
    }

    /// <summary>How far each unknown (row) of a minimum moves when a measurement (column) grows by one.</summary>
    /// <param name="residuals">Each is the model less its measurement.</param>
    public static Matrix<double> Gain(Residuals residuals, double[] minimum)
    {
        Matrix<double> jacobian = Jacobian(residuals, minimum, residuals(minimum), minimum.Length);
        return jacobian.TransposeThisAndMultiply(jacobian).Solve(jacobian.Transpose());
    }

    private static double[] Step(double[] from, double[] misses, Matrix<double> jacobian, double damping)
    {
        // An unknown that has no effect would make the equations singular. With a 1 on the diagonal it stays as it is.
        Matrix<double> normal = jacobian.TransposeThisAndMultiply(jacobian);
        normal.SetDiagonal([.. normal.Diagonal().Select(weight => weight == 0 ? 1 : weight * (1 + damping))]);
        Vector<double> change = normal.Solve(jacobian.TransposeThisAndMultiply(Vector<double>.Build.Dense(misses)));
        return [.. from.Select((value, i) => i < change.Count ? value - change[i] : value)];
    }

    private static Matrix<double> Jacobian(Residuals residuals, double[] at, double[] misses, int free)
    {
        double[] Column(int unknown)
        {
            double[] nudged = [.. at];
            nudged[unknown] += Nudge;
            return [.. residuals(nudged).Select((miss, row) => (miss - misses[row]) / Nudge)];
        }

        return Matrix<double>.Build.DenseOfColumnArrays([.. Enumerable.Range(0, free).Select(Column)]);
    }
}

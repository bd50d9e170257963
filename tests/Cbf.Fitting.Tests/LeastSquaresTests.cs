using MathNet.Numerics.LinearAlgebra;

namespace Cbf.Fitting.Tests;

public class LeastSquaresTests
{
    /// <summary>By hand: the means are 1.5 and 3, Sxy is 7 and Sxx is 5, so the best line is 0.9 + 1.4 x.</summary>
    private static readonly double[] Xs = [0, 1, 2, 3], Ys = [1, 2, 4, 5];

    [Fact]
    public void A_linear_fit_gives_the_regression_line()
    {
        Vector<double> line = LeastSquares.Linear(CreateVector.Dense(Ys), CreateVector.Dense(4, 1.0), CreateVector.Dense(Xs));

        AssertNear([0.9, 1.4], [.. line], 1e-12);
    }

    [Fact]
    public void The_search_finds_the_same_line_and_leaves_its_start_alone()
    {
        double[] start = [-7, 30];

        AssertNear([0.9, 1.4], LeastSquares.Minimise(Line, start, negligibleCost: 1e-12), 1e-7);
        Assert.Equal([-7, 30], start);
    }

    /// <summary>Through (0, 2) the best slope is the sum of x (y - 2) over that of x squared.</summary>
    [Fact]
    public void An_unknown_that_is_not_free_keeps_its_value() =>
        AssertNear([13.0 / 14, 2], LeastSquares.Minimise(p => Line([p[1], p[0]]), [0, 2], 1e-12, free: 1), 1e-7);

    [Fact]
    public void An_unknown_without_effect_keeps_its_value_and_does_not_hinder_the_others() =>
        AssertNear([0.9, 1.4, 5], LeastSquares.Minimise(Line, [0, 0, 5], 1e-12), 1e-7);

    [Fact]
    public void It_follows_Rosenbrocks_valley_to_its_end() =>
        AssertNear([1, 1], LeastSquares.Minimise(p => [10 * (p[1] - (p[0] * p[0])), 1 - p[0]], [-1.2, 1], 1e-20), 1e-7);

    /// <summary>The first full step from 100 goes to -260.</summary>
    [Fact]
    public void It_steps_back_from_where_the_model_is_not_a_number() =>
        AssertNear([Math.E], LeastSquares.Minimise(p => [Math.Log(p[0]) - 1], [100], 1e-20), 1e-7);

    /// <summary>Undamped steps on the arc tangent swing ever wider from any start beyond 1.4.</summary>
    [Fact]
    public void It_refuses_a_step_that_makes_things_worse() =>
        AssertNear([0], LeastSquares.Minimise(p => [Math.Atan(p[0])], [3], 1e-20), 1e-7);

    [Fact]
    public void A_heavy_weight_on_one_unknown_does_not_hold_back_another() =>
        AssertNear([1, 2], LeastSquares.Minimise(p => [1e8 * (p[0] - 1), p[1] - 2], [1, 0], 1e-3), 1e-5);

    [Fact]
    public void A_model_that_is_never_a_number_gives_the_start_back() =>
        Assert.Equal([3], LeastSquares.Minimise(_ => [double.NaN], [3], 1e-12));

    /// <summary>Each step on exp(-x) goes 1 further, and saves 0.86 exp(-2 x): less than 0.001 from x = 4.</summary>
    [Theory]
    [InlineData(1e-3, 5)]
    [InlineData(0, 60)]
    public void A_search_without_a_minimum_ends_at_a_negligible_saving_or_after_sixty_steps(double negligible, double end) =>
        AssertNear([end], LeastSquares.Minimise(p => [Math.Exp(-p[0])], [0], negligible), 1e-3);

    /// <summary>A point moves the slope by (x - 1.5) / 5, and the intercept by a quarter less 1.5 times that.</summary>
    [Fact]
    public void The_gain_is_each_measurements_weight_in_the_regression()
    {
        Matrix<double> gain = LeastSquares.Gain(Line, [0.9, 1.4]);

        AssertNear([0.7, 0.4, 0.1, -0.2], [.. gain.Row(0)], 1e-7);
        AssertNear([-0.3, -0.1, 0.1, 0.3], [.. gain.Row(1)], 1e-7);
    }

    private static double[] Line(double[] p) => [.. Xs.Zip(Ys, (x, y) => p[0] + (p[1] * x) - y)];

    private static void AssertNear(double[] expected, double[] actual, double tolerance) =>
        Assert.Equal(expected, actual, (one, other) => Math.Abs(one - other) <= tolerance);
}

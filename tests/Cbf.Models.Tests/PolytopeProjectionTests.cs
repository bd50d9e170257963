using Cbf.Margins;

namespace Cbf.Models.Tests;

public class PolytopeProjectionTests
{
    [Fact]
    public void In_two_inputs_it_agrees_with_trying_every_edge_and_corner()
    {
        // Whole coefficients make parallel rows, empty rows and shared corners common.
        Random random = new(3);
        double Number() => random.Next(2) == 0 ? random.Next(-1, 2) : (4 * random.NextDouble()) - 2;
        Interval[] limits = [new(-1, 1), new(0, 2)];
        HalfSpace[] box = [new([1, 0], 1), new([-1, 0], 1), new([0, 1], 2), new([0, -1], 0)];
        int empty = 0;
        for (int problem = 0; problem < 1500; problem++)
        {
            HalfSpace[] rows = [.. Enumerable.Range(0, random.Next(2, 6)).Select(_ => new HalfSpace([Number(), Number()], Number() + 0.9))];
            (double[] nominal, double[] input) = ([3 * Number(), 3 * Number()], new double[2]);
            double[] Best(double slack) => Nearest([.. rows.Select(row => row with { Bound = row.Bound + slack }), .. box], nominal);

            bool met = PolytopeProjection.Solve(rows, limits, nominal, input);

            double violation = met ? 0 : rows.Max(row => Excess(row, input));
            Assert.Equal(Best(0) is not null, met);
            Assert.True(met || Best(violation - 1e-6) is null);
            Assert.All(Best(violation).Zip(input), pair => Assert.Equal(pair.First, pair.Second, 1e-6));
            empty += met ? 0 : 1;
        }

        Assert.InRange(empty, 150, 1000);
    }

    [Fact]
    public void In_five_inputs_no_allowed_point_lies_nearer()
    {
        Random random = new(4);
        double[] Point(double size) => [.. Enumerable.Range(0, 5).Select(_ => size * ((2 * random.NextDouble()) - 1))];
        Interval[] limits = [.. Enumerable.Repeat(new Interval(-1, 1), 5)];
        for (int problem = 0; problem < 300; problem++)
        {
            HalfSpace[] rows = [.. Enumerable.Range(0, 6).Select(_ => new HalfSpace(Point(1), 0.3 * random.NextDouble()))];
            (double[] nominal, double[] input) = (Point(3), new double[5]);

            Assert.True(PolytopeProjection.Solve(rows, limits, nominal, input));

            // The projection on a convex set sees the whole set at an obtuse angle from the nominal point.
            double[] other = new double[5];
            Assert.All(rows, row => Assert.InRange(Excess(row, input), double.MinValue, 1e-12));
            for (int probe = 0; probe < 20; probe++)
            {
                PolytopeProjection.Solve(rows, limits, Point(3), other);
                Assert.InRange(Enumerable.Range(0, 5).Sum(i => (nominal[i] - input[i]) * (other[i] - input[i])), double.MinValue, 1e-10);
            }
        }
    }

    private static double Excess(HalfSpace row, double[] u) => row.Normal.Zip(u, (a, x) => a * x).Sum() - row.Bound;

    private static double[] Nearest(HalfSpace[] rows, double[] nominal)
    {
        double[] Foot(HalfSpace row) => [.. nominal.Zip(row.Normal, (x, a) => x - (a * Excess(row, nominal) / row.Normal.Sum(n => n * n)))];
        static double[] Corner(HalfSpace p, HalfSpace q)
        {
            double determinant = (p.Normal[0] * q.Normal[1]) - (p.Normal[1] * q.Normal[0]);
            return [((p.Bound * q.Normal[1]) - (p.Normal[1] * q.Bound)) / determinant, ((p.Normal[0] * q.Bound) - (p.Bound * q.Normal[0])) / determinant];
        }

        return rows.Select(Foot).Concat(rows.SelectMany(p => rows.Select(q => Corner(p, q)))).Append(nominal)
            .Where(u => rows.All(row => Excess(row, u) <= 1e-11))
            .MinBy(u => double.Hypot(u[0] - nominal[0], u[1] - nominal[1]));
    }
}

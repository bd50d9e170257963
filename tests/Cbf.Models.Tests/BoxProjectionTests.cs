using Cbf.Margins;

namespace Cbf.Models.Tests;

public class BoxProjectionTests
{
    [Fact]
    public void The_projection_in_three_inputs_agrees_with_trying_every_active_set()
    {
        Random random = new(2);
        double Number() => random.Next(6) == 0 ? 0 : (4 * random.NextDouble()) - 2;
        double[] Three() => [Number(), Number(), Number()];
        int empty = 0;
        for (int problem = 0; problem < 5000; problem++)
        {
            (double[] row, double[] nominal, double[] input, double bound) = (Three(), Three(), new double[3], Number() + 0.001);
            Interval[] limits = [.. Three().Zip(Three(), (a, b) => Interval.Hull(a, b))];
            double Rate(double[] u) => row.Zip(u, (a, x) => a * x).Sum();
            double least = row.Zip(limits, (a, limit) => Math.Min(a * limit.Lo, a * limit.Hi)).Sum();

            bool met = BoxProjection.Solve(row, bound, limits, nominal, input);

            double[] expected = ActiveSets(row, Math.Max(bound, least), limits, nominal)
                .Where(u => Rate(u) <= Math.Max(bound, least) + 1e-11 && u.Zip(limits).All(x => (x.Second + new Interval(-1e-11, 1e-11)).Contains(x.First)))
                .MinBy(u => u.Zip(nominal, (a, b) => (a - b) * (a - b)).Sum());
            Assert.Equal(least <= bound, met);
            Assert.All(input.Index(), x => Assert.True(limits[x.Index].Contains(x.Item) && Math.Abs(x.Item - expected[x.Index]) < 1e-6));
            empty += met ? 0 : 1;
        }

        Assert.InRange(empty, 200, 2500);
    }

    /// <summary>Each input at either limit or free, with the row slack or tight.</summary>
    private static IEnumerable<double[]> ActiveSets(double[] row, double bound, Interval[] limits, double[] nominal)
    {
        for (int code = 0; code < 27; code++)
        {
            int[] place = [code % 3, code / 3 % 3, code / 9];
            double[] u = [.. place.Select((at, i) => at == 0 ? nominal[i] : at == 1 ? limits[i].Lo : limits[i].Hi)];
            double[] free = [.. place.Select((at, i) => at == 0 ? row[i] : 0)];
            double step = (row.Zip(u, (a, x) => a * x).Sum() - bound) / free.Sum(a => a * a);
            yield return u;
            yield return [.. u.Zip(free, (x, a) => x - (step * a))];
        }
    }
}

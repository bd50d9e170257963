using Cbf.Files;
using static System.FormattableString;

namespace Cbf.Models.Tests;

/// <summary>
/// A random model file, and the same system in plain C# that shares no code with the library. A point is x, y and t.
/// It has up to three barriers, either sign, a moving wall, a disturbance that may scale an input, and may need lifting.
/// </summary>
internal sealed class RandomModel
{
    public const double Duration = 2;

    private readonly double[] c;
    private readonly double[][] shapes;
    private readonly double gain;

    public RandomModel(Random random, double period)
    {
        double Next(double size) => Math.Round(size * ((2 * random.NextDouble()) - 1), 2);
        double Sometimes(double size) => random.Next(2) == 0 ? 0 : Next(size);

        (Period, IsLifted, Gamma) = (period, random.Next(3) == 0, random.Next(2) == 0 ? 1 : 0.5);
        (Reach, Gust, gain) = (Math.Round(2 + Next(1.8), 2), Math.Abs(Sometimes(0.4)), Math.Round(1 + Next(0.7), 2));
        c = [Next(1), Next(1), Next(1), Sometimes(0.5), Sometimes(1), Sometimes(1)];
        shapes = [.. Enumerable.Range(0, 1 + random.Next(3)).Select(_ => new[] { Next(1), IsLifted ? 0 : Next(1), Next(0.4), Sometimes(0.3), 0.8 + Next(0.5) })];
        string sign = random.Next(2) == 0 ? "" : "-";
        IEnumerable<string> barriers = shapes.Select(s => Invariant($"'{sign}({s[0]} * x + {s[1]} * y + {s[2]} * x^2 + {s[3]} * t - {s[4]:R})'"));
        Text = Invariant($$"""
            period_s = {{period}}
            duration_s = {{Duration}}
            gamma = {{Gamma}}
            safe_where = "h {{(sign == "" ? "<=" : ">=")}} 0"
            barrier = [{{string.Join(", ", barriers)}}]
            lift = [{{(IsLifted ? gain : null)}}]
            [states]
            x = { rate = "y + {{c[0]}} * sin(x) + {{c[5]}} * x * d + {{(IsLifted ? 0 : 1)}} * u", range = [-2, 2] }
            y = { rate = "{{c[1]}} * x * y + {{c[3]}} * cos(t) + {{c[2]}} * u + (1 + {{c[4]}} * d) * w + d", range = [-2, 2] }
            [inputs]
            u = [{{-Reach}}, {{Reach}}]
            w = [{{-Reach}}, {{Reach}}]
            [disturbances]
            d = [{{-Gust}}, {{Gust}}]
            """);
    }

    public string Text { get; }

    public double Period { get; }

    public double Gamma { get; }

    public bool IsLifted { get; }

    /// <summary>The limit of each input.</summary>
    public double Reach { get; }

    /// <summary>The limit of the disturbance.</summary>
    public double Gust { get; }

    public Model Read() => ModelFile.Read(TomlFile.Parse(Text, "random.toml"));

    /// <summary>The file's barrier, counted from 0.</summary>
    public double Written(int barrier, double[] p)
    {
        double[] s = shapes[barrier];
        return (s[0] * p[0]) + (s[1] * p[1]) + (s[2] * p[0] * p[0]) + (s[3] * p[2]) - s[4];
    }

    /// <summary>What must stay at or below zero for a barrier of the file: itself, or if lifted one function for each limit of d.</summary>
    public Func<double[], double>[] Enforced(int barrier) => IsLifted
        ? [.. new[] { -Gust, Gust }.Select(d => (Func<double[], double>)(p => WrittenRate(barrier, p, d) + (gain * Written(barrier, p))))]
        : [p => Written(barrier, p)];

    public IEnumerable<int> Barriers => Enumerable.Range(0, shapes.Length);

    /// <summary>The largest of all barriers and lifted barriers.</summary>
    public double Highest(double[] p) => Barriers.Max(i => Enforced(i).Select(h => h(p)).Append(Written(i, p)).Max());

    public double Rate(Func<double[], double> h, double[] p, double[] u, double d) => (h(Step(p, u, d, 1e-5)) - h(Step(p, u, d, -1e-5))) / 2e-5;

    /// <summary>Safe points, most of them pushed to the edge of the safe set, where the condition is hardest.</summary>
    public IEnumerable<double[]> SafeSamples(Random random, int count)
    {
        double[] Any() => [2 * Extreme(random), 2 * Extreme(random), Duration * (Extreme(random) + 1) / 2];
        foreach (double[] start in Enumerable.Range(0, 50 * count).Select(_ => Any()).Where(p => Highest(p) <= 0).Take(count))
        {
            (double[] safe, double[] other) = (start, Any());
            for (int halving = 0; halving < 20 && Highest(other) > 0; halving++)
            {
                double[] middle = [.. safe.Zip(other, (a, b) => (a + b) / 2)];
                (safe, other) = Highest(middle) <= 0 ? (middle, other) : (safe, middle);
            }

            yield return safe;
        }
    }

    /// <summary>From -1 to 1, and often at an end, where suprema like to be.</summary>
    public static double Extreme(Random random) => Math.Clamp((4 * random.NextDouble()) - 2, -1, 1);

    /// <summary>One step of Runge and Kutta.</summary>
    public double[] Step(double[] p, double[] u, double d, double dt)
    {
        double[] Ahead(double[] k, double by) => [p[0] + (by * k[0]), p[1] + (by * k[1]), p[2] + (by * k[2])];
        double[] k1 = Field(p, u, d), k2 = Field(Ahead(k1, dt / 2), u, d), k3 = Field(Ahead(k2, dt / 2), u, d), k4 = Field(Ahead(k3, dt), u, d);
        return Ahead([.. k1.Select((_, i) => k1[i] + (2 * (k2[i] + k3[i])) + k4[i])], dt / 6);
    }

    private double WrittenRate(int barrier, double[] p, double d) =>
        ((shapes[barrier][0] + (2 * shapes[barrier][2] * p[0])) * Field(p, [0, 0], d)[0]) + shapes[barrier][3];

    private double[] Field(double[] p, double[] u, double d) =>
    [
        p[1] + (c[0] * Math.Sin(p[0])) + (c[5] * p[0] * d) + (IsLifted ? 0 : u[0]),
        (c[1] * p[0] * p[1]) + (c[3] * Math.Cos(p[2])) + (c[2] * u[0]) + ((1 + (c[4] * d)) * u[1]) + d,
        1,
    ];
}

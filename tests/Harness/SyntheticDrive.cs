using System.Text;
using static System.FormattableString;

namespace Cbf.Tests;

/// <summary>Logs of a robot with known wheels, integrated in small straight steps and seen by a noisy tracker.</summary>
internal sealed record SyntheticDrive(int Seed)
{
    public const double LeftM = 0.0421, RightM = 0.0436, TrackM = 0.1043;

    public int Rows { get; init; } = 800;

    /// <summary>Ground speeds of the left and right wheel, from the time and the seed.</summary>
    public Func<double, (double Left, double Right)> Speeds { get; init; } = t => (0.15 + (0.1 * Math.Sin((0.7 * t) + Seed)), 0.15 + (0.1 * Math.Sin((0.4 * t) - Seed)));

    /// <summary>The row from which the left wheel spins uselessly, and for how many.</summary>
    public int SlipRow { get; init; } = int.MaxValue;
    public int SlipRows { get; init; } = 10;

    /// <summary>Each row's pose is from this long before its counts.</summary>
    public double TrackerLateS { get; init; }

    /// <summary>The tracker's noise, as a multiple of 1 mm and 0.01 rad.</summary>
    public double TrackerNoise { get; init; } = 1;

    /// <summary>The counts are read up to this long before or after their row's time.</summary>
    public double ReadJitterS { get; init; }

    /// <summary>Changes a row of t, x, y, heading, right and left ticks before it is written.</summary>
    public Action<double[]> Spoil { get; init; } = _ => { };

    public string ToCsv()
    {
        Random random = new(Seed);
        StringBuilder csv = new("t_s,x_m,y_m,heading_rad,right_ticks,left_ticks\n");
        (double x, double y, double heading, double leftCount, double rightCount) = (0.3, -0.2, Seed, 0, 0);
        double Noise(double size) => TrackerNoise * size * ((2 * random.NextDouble()) - 1);
        Random jitter = new(Seed + 1);
        (double leftRead, double rightRead) = (0, 0);
        for (int row = 0; row < Rows; row++)
        {
            (double leftBefore, double rightBefore) = (leftRead, rightRead);
            for (int step = 0; step < 50 && row > 0; step++)
            {
                (double left, double right) = Speeds((0.05 * row) + (0.001 * step));
                leftCount += 0.001 * left * 700 / (Math.PI * LeftM) * (row >= SlipRow && row - SlipRow < SlipRows ? 2 : 1);
                rightCount += 0.001 * right * 700 / (Math.PI * RightM);
                (left, right) = Speeds((0.05 * row) + (0.001 * step) - TrackerLateS);
                x += 0.001 * (left + right) / 2 * Math.Cos(heading);
                y += 0.001 * (left + right) / 2 * Math.Sin(heading);
                heading += 0.001 * (right - left) / TrackM;
            }

            double lateS = ReadJitterS * ((2 * jitter.NextDouble()) - 1);
            leftRead = Math.Floor(leftCount + (lateS * Speeds(0.05 * row).Left * 700 / (Math.PI * LeftM)));
            rightRead = Math.Floor(rightCount + (lateS * Speeds(0.05 * row).Right * 700 / (Math.PI * RightM)));
            double[] cells = [0.05 * row, x + Noise(0.001), y + Noise(0.001), Math.IEEERemainder(heading + Noise(0.01), Math.Tau), rightRead - rightBefore, leftRead - leftBefore];
            Spoil(cells);
            csv.AppendJoin(',', cells.Select(cell => Invariant($"{cell:0.######}"))).Append('\n');
        }

        return csv.ToString();
    }
}

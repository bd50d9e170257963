using Cbf.Fitting;
using MathNet.Numerics;
using static Cbf.Vision.MarkerCode;

namespace Cbf.Vision;

/// <summary>
/// Measures a marker's size more finely than its corners do. Bright paper swells into black, so the outline always looks
/// a little small. A blurred copy of the whole pattern, fitted to the picture, tells the swell from the size.
/// </summary>
internal static class MarkerGauge
{
    /// <summary>The unknowns. Each axis has a growth, a shift and a blur, in that order. Lengths are in cells.</summary>
    private const int Across = 0, Down = 3, Black = 6, White = 7, Bend = 8;

    private const double SofteningBlur = 0.15, UsualBlur = 0.25;

    /// <summary>Of the cost at full contrast. A step that saves less changes the size by far less than noise does.</summary>
    private const double NegligibleCost = 1e-4;

    /// <summary>Two samples to a cell, and one in the white margin at each end, from the marker's top left corner.</summary>
    private static readonly double[] Places = [.. Enumerable.Range(0, (2 * Cells) + 2).Select(i => (i - 0.5) / 2)];

    /// <summary>Each sample is a weighted mean round its place, so that a sharp edge cannot hide between two samples.</summary>
    private static readonly (Vec Offset, double Weight)[] Softening =
    [
        .. from down in Enumerable.Range(-4, 9)
           from across in Enumerable.Range(-4, 9)
           let offset = new Vec(across, down) / 10
           select (offset, Math.Exp(-offset.SquaredLength / (2 * SofteningBlur * SofteningBlur))),
    ];

    /// <summary>The marker's true size over the size between its corners.</summary>
    public static double Scale(Picture picture, Marker marker)
    {
        SquareMap map = new(marker.Corners);
        double[] light = [.. Places.SelectMany(row => Places.Select(column => Light(picture, map, new Vec(column, row))))];
        double brightest = light.Max();
        double[] Residuals(double[] unknowns)
        {
            double[] rows = Ink(marker.Id, unknowns);
            for (int i = 0; i < rows.Length; i++)
            {
                double bent = rows[i] * (1 + (unknowns[Bend] * (1 - rows[i])));
                rows[i] = double.Lerp(unknowns[White], unknowns[Black], bent) - (light[i] / brightest);
            }

            return rows;
        }

        double[] fitted = LeastSquares.Minimise(Residuals, [0, 0, UsualBlur, 0, 0, UsualBlur, 0, 1, 0], NegligibleCost);
        return 1 + ((fitted[Across] + fitted[Down]) / 2);
    }

    /// <summary>A grey level is about the square root of the light, and it is light that blurs evenly.</summary>
    private static double Light(Picture picture, SquareMap map, Vec place)
    {
        double sum = 0;
        foreach ((Vec offset, double weight) in Softening)
        {
            (double u, double v) = (place + offset) / Cells;
            double grey = picture.At(map.At(u, v));
            sum += weight * grey * grey;
        }

        return sum;
    }

    /// <summary>How much of each sample is ink, row by row.</summary>
    private static double[] Ink(int id, double[] unknowns)
    {
        double[][] columns = Shares(unknowns, Across);
        double[][] rows = Shares(unknowns, Down);
        double[] ink = new double[Places.Length * Places.Length];
        for (int cell = 0; cell < Cells * Cells; cell++)
        {
            (int row, int column) = Math.DivRem(cell, Cells);
            if (!IsWhite(id, row, column))
            {
                AddCell(ink, rows[row], columns[column]);
            }
        }

        return ink;
    }

    private static void AddCell(double[] ink, double[] down, double[] across)
    {
        for (int y = 0; y < down.Length; y++)
        {
            for (int x = 0; x < across.Length; x++)
            {
                ink[(y * across.Length) + x] += down[y] * across[x];
            }
        }
    }

    /// <summary>Along one axis: the share that each cell has in each sample.</summary>
    private static double[][] Shares(double[] unknowns, int axis)
    {
        double[] Beyond(int edge)
        {
            double at = edge + (unknowns[axis] * (edge - (Cells / 2))) + unknowns[axis + 1];
            return Array.ConvertAll(Places, place => SpecialFunctions.Erf((place - at) / (Math.Sqrt(2) * unknowns[axis + 2])) / 2);
        }

        double[][] edges = [.. Enumerable.Range(0, Cells + 1).Select(Beyond)];
        double[] Within(int cell) => [.. edges[cell].Zip(edges[cell + 1], (near, far) => near - far)];
        return [.. Enumerable.Range(0, Cells).Select(Within)];
    }
}

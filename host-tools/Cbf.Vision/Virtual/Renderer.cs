using System.Numerics;
using Cbf.Robots;

namespace Cbf.Vision;

/// <summary>
/// Draws a studio. The floor is drawn once; each picture redraws only the patch round the robot, and adds noise.
/// </summary>
internal sealed class Renderer
{
    /// <summary>
    /// Lines of sight in a pixel, on a lattice that gives each its own row, column and moment of the exposure.
    /// </summary>
    private const int Rays = 13, RowStride = 5, MomentStride = 3;

    private const int GridPx = 8, NoiseBytes = 1 << 16, Levels = 4096;
    private const float Paper = 0.85f, Ink = 0.04f, Body = 0.12f, Obstacle = 0.55f;

    /// <summary>A sensor blurs light, and then bends it to grey levels. That is what makes bright areas swell.</summary>
    private static readonly byte[] Grey =
        [.. Enumerable.Range(0, Levels).Select(i => (byte)Math.Round(255 * Math.Pow(i / (Levels - 1.0), 1 / 2.2)))];

    private readonly Studio _studio;
    private readonly Optics _optics;
    private readonly Random _random;
    private readonly Picture _floor;
    private readonly float[] _kernel;
    private readonly byte[] _brighter = new byte[NoiseBytes], _darker = new byte[NoiseBytes];
    private readonly Laid[] _prints;

    public Renderer(Studio studio, Random random)
    {
        (_studio, _optics, _random) = (studio, studio.Optics, random);
        _prints = [.. studio.Floor.Select(print => new Laid(print, default))];
        int reach = (int)Math.Ceiling(3 * studio.BlurPx);
        double[] bell =
        [
            .. Enumerable.Range(-reach, (2 * reach) + 1)
            .Select(i => Math.Exp(-0.5 * i * i / Math.Max(1e-6, studio.BlurPx * studio.BlurPx))),
        ];
        _kernel = [.. bell.Select(weight => (float)(weight / bell.Sum()))];
        for (int i = 0; i < NoiseBytes; i++)
        {
            int noise = (int)Math.Round(
                2 * studio.Noise * (random.NextDouble() + random.NextDouble() + random.NextDouble() - 1.5));
            (_brighter[i], _darker[i]) = ((byte)Math.Max(noise, 0), (byte)Math.Max(-noise, 0));
        }

        _floor = new Picture(_optics.WidthPx, _optics.HeightPx);
        DrawFloor();
    }

    /// <param name="poseAt">
    /// The robot's pose so many seconds after the middle row's exposure is half done. Null for no robot.
    /// </param>
    public Picture Draw(Func<double, Pose>? poseAt, Picture? spare = null)
    {
        Picture picture = _floor.CopyInto(spare);
        if (poseAt is not null)
        {
            Pose middle = poseAt(0);
            double row = _optics.Project(new Vec(middle.XM, middle.YM), _studio.RobotHeightM).Y / picture.Height;
            double rowS = _studio.ReadoutS * (Math.Clamp(row, 0, 1) - 0.5);
            Laid[] robot =
            [
                .. Enumerable.Range(0, Rays).Select(
                    i => new Laid(_studio.Robot, poseAt(rowS + (_studio.ExposureS * (Lattice(i) - 0.5))))),
            ];
            double radiusM = Math.Max(_studio.BodyRadiusM, _studio.Robot.SizeM)
                + (robot[0].Center - robot[^1].Center).Length;
            DrawPatch(picture, robot[Rays / 2].Center, radiusM, _studio.RobotHeightM, robot);
        }

        AddNoise(picture);
        return picture;
    }

    private static double Lattice(int index) => ((index % Rays) + 0.5) / Rays;

    private void DrawFloor()
    {
        for (int y = 0; y < _floor.Height; y++)
        {
            Span<byte> row = _floor.Row(y);
            for (int x = 0; x < row.Length; x += GridPx)
            {
                row.Slice(x, Math.Min(GridPx, row.Length - x)).Fill(Expose((float)_studio.FloorShade, x + (GridPx / 2), y));
            }
        }

        foreach (Disc disc in _studio.Obstacles)
        {
            DrawPatch(_floor, new Vec(disc.CenterM.X, disc.CenterM.Y), disc.RadiusM, 0, []);
        }

        foreach (Print print in _studio.Floor)
        {
            DrawPatch(_floor, print.CenterM, print.SizeM, 0, []);
        }

        if (_studio.Crate?.Shadow(_optics) is (Vec center, double radiusM))
        {
            DrawPatch(_floor, center, radiusM, 0, []);
        }
    }

    private void DrawPatch(Picture picture, Vec center, double radiusM, double heightM, Laid[] robot)
    {
        Vec[] rim =
        [
            .. Enumerable.Range(0, 12).Select(
                i => _optics.Project(center + (1.04 * radiusM * Vec.Toward(i * Math.Tau / 12)), heightM)),
        ];
        int reach = _kernel.Length / 2;
        (int First, int Count) Span(Func<Vec, double> axis, int size)
        {
            int first = (int)Math.Clamp(rim.Min(axis) - reach, 0, size);
            return (first, (int)Math.Clamp(rim.Max(axis) + reach + 1, 0, size) - first);
        }

        ((int left, int width), (int top, int height)) =
            (Span(pixel => pixel.X, picture.Width), Span(pixel => pixel.Y, picture.Height));
        int stride = width + (2 * reach);
        float[] light = Blur(Blur(Trace(left - reach, top - reach, stride, height + (2 * reach), robot), 1), stride);
        for (int y = 0; y < height; y++)
        {
            for (int x = 0; x < width; x++)
            {
                picture.Row(top + y)[left + x] = Expose(light[(y * stride) + x], left + x, top + y);
            }
        }
    }

    /// <summary>The sharp picture of a patch. Lines of sight are exact on a grid, and interpolated between.</summary>
    private float[] Trace(int left, int top, int width, int height, Laid[] robot)
    {
        Matrix4x4 rotation = _optics.Rotation;
        int columns = (width / GridPx) + 2;
        Vec[] grid = [.. Enumerable.Range(0, columns * ((height / GridPx) + 2))
            .Select(i => new Vec(left - 0.5, top - 0.5) + (GridPx * new Vec(i % columns, i / columns)))
            .Select(pixel => _optics.Ray(pixel, rotation))];
        float[] light = new float[width * height];
        for (int i = 0; i < light.Length; i++)
        {
            (int y, int x) = Math.DivRem(i, width);
            int cell = (y / GridPx * columns) + (x / GridPx);
            Vec twist = (grid[cell + columns + 1] - grid[cell + columns] - grid[cell + 1] + grid[cell]) / (GridPx * GridPx);
            Vec down = (grid[cell + columns] - grid[cell]) / GridPx;
            Vec right = ((grid[cell + 1] - grid[cell]) / GridPx) + (y % GridPx * twist);
            Vec corner = grid[cell] + (y % GridPx * down) + (x % GridPx * right);
            light[i] = Gather(corner, right, down + (x % GridPx * twist), robot);
        }

        return light;
    }

    private float Gather(Vec corner, Vec right, Vec down, Laid[] robot)
    {
        float sum = 0;
        for (int i = 0; i < Rays; i++)
        {
            Vec ray = corner + (Lattice(i) * right) + (Lattice(RowStride * i) * down);
            (double HeightM, float Shade)? crate = _studio.Crate?.Meet(_optics, ray);
            bool mayShowRobot = robot.Length > 0 && !(crate?.HeightM > _studio.RobotHeightM);
            sum += mayShowRobot && RobotShade(ray, robot[MomentStride * i % Rays]) is > 0 and float shade
                ? shade
                : crate?.Shade ?? FloorShade(_optics.Hit(ray, 0));
        }

        return sum / Rays;
    }

    private float RobotShade(Vec ray, in Laid marker)
    {
        Vec point = _optics.Hit(ray, _studio.RobotHeightM), off = point - marker.Center;
        return marker.Shade(point) is > 0 and float shade
            ? shade
            : off.Dot(off) < _studio.BodyRadiusM * _studio.BodyRadiusM ? Body : 0;
    }

    private float FloorShade(Vec point)
    {
        foreach (ref readonly Laid print in _prints.AsSpan())
        {
            if (print.Shade(point) is > 0 and float shade)
            {
                return shade;
            }
        }

        for (int i = 0; i < _studio.Obstacles.Count; i++)
        {
            Disc disc = _studio.Obstacles[i];
            if ((point - new Vec(disc.CenterM.X, disc.CenterM.Y)).Length < disc.RadiusM)
            {
                return Obstacle;
            }
        }

        return (float)_studio.FloorShade;
    }

    /// <summary>Along one axis. Each result stands at the first of the values that went into it.</summary>
    private float[] Blur(float[] values, int step)
    {
        for (int i = 0; i + ((_kernel.Length - 1) * step) < values.Length; i++)
        {
            float sum = 0;
            for (int tap = 0; tap < _kernel.Length; tap++)
            {
                sum += _kernel[tap] * values[i + (tap * step)];
            }

            values[i] = sum;
        }

        return values;
    }

    private byte Expose(float shade, int x, int y)
    {
        const double Vignette = 0.15;
        Vec place = new((2.0 * x / _optics.WidthPx) - 1, (2.0 * y / _optics.HeightPx) - 1);
        double light = _studio.Light * (1 + _studio.LightSlope.Dot(place)) * (1 - (Vignette * place.Dot(place)));
        return Grey[Math.Clamp((int)(shade * light * Levels), 0, Levels - 1)];
    }

    private void AddNoise(Picture picture)
    {
        int lanes = Vector<byte>.Count;
        for (int y = 0; y < picture.Height; y++)
        {
            Span<byte> row = picture.Row(y);
            for (int x = 0, at = _random.Next(NoiseBytes - row.Length); x + lanes <= row.Length; x += lanes, at += lanes)
            {
                Vector<byte> brighter = Vector.AddSaturate(new Vector<byte>(row[x..]), new Vector<byte>(_brighter, at));
                Vector.SubtractSaturate(brighter, new Vector<byte>(_darker, at)).CopyTo(row[x..]);
            }
        }
    }

    /// <summary>A print on its paper, which is a cell wider all round.</summary>
    private readonly struct Laid(Print print, Pose carrier)
    {
        private readonly Vec _cellsAhead =
            MarkerCode.Cells / print.SizeM * Vec.Toward(carrier.HeadingRad + print.HeadingRad);

        public Vec Center { get; } = new Vec(carrier.XM, carrier.YM) + print.CenterM.Turned(Vec.Toward(carrier.HeadingRad));

        /// <summary>0 off the paper.</summary>
        public float Shade(Vec point)
        {
            const int Half = MarkerCode.Cells / 2;
            (double ahead, double left) = (point - Center).TurnedBack(_cellsAhead);
            double reach = double.MaxNative(Math.Abs(ahead), Math.Abs(left));
            return reach >= Half + 1
                ? 0
                : reach >= Half || MarkerCode.IsWhite(print.Id, (int)(Half - ahead), (int)(Half - left)) ? Paper : Ink;
        }
    }
}

using StbImageWriteSharp;

namespace Cbf.Vision;

/// <summary>A camera's picture as if seen from straight above, with y up. Only what lies on the floor is in its place.</summary>
/// <param name="Jpeg">What the camera cannot see is hatched.</param>
/// <param name="LowM">The corner with the least x and y.</param>
/// <param name="SizeM">Along x and y.</param>
/// <param name="LensM">The x and y of the point below the lens, and its height.</param>
/// <param name="Errors">How far off the picture may be, over the whole of it.</param>
internal sealed record FloorPicture(byte[] Jpeg, double[] LowM, double[] SizeM, double[] LensM, PictureErrors Errors);

/// <summary>Estimated bounds on a grid over a <see cref="FloorPicture"/>, by rows from the least y. Null where none is known.</summary>
/// <param name="StepM">From one point of the grid to the next.</param>
/// <param name="FloorM">For a point of the floor that shows there.</param>
/// <param name="RaisedM">For the place below a point that shows there, and is <paramref name="HeightM"/> high.</param>
internal sealed record PictureErrors(double StepM, double?[][] FloorM, double?[][] RaisedM, double HeightM);

/// <summary>Makes floor pictures by one fit of the camera. The geometry is worked out once, so each takes little time.</summary>
internal sealed class Rectifier
{
    /// <summary>The longer side. It is that of a 720p picture, so that little detail is lost and little is made up.</summary>
    private const int LongSidePx = 1280;

    /// <summary>Steps of the grid of errors along the longer side. More would follow the bound closer, and take longer.</summary>
    private const int ErrorSteps = 16;

    /// <summary>The picture reaches this share of the markers' span beyond them.</summary>
    private const double BorderShare = 0.15;

    /// <summary>One pixel for a shift of the camera that is too small to be noticed, and one for the blur of an edge.</summary>
    private const double SlackPx = 2;

    private const int Quality = 80, HatchPx = 12;
    private const byte HatchDark = 150, HatchLight = 170;

    private readonly Vec _low, _size;
    private readonly int _width, _height;
    private readonly Vec[] _sources;
    private readonly PictureErrors _errors;

    public Rectifier(CameraFit fit)
    {
        Fit = fit;
        Box markers = Box.Round(fit.Problem.Landmarks.Select(landmark => fit.Camera.Locate(landmark.Seen.Center, 0)));
        Box shown = markers.Grown(BorderShare * Math.Max(markers.MaxX - markers.MinX, markers.MaxY - markers.MinY));
        Vec span = new(shown.MaxX - shown.MinX, shown.MaxY - shown.MinY);
        double pixelM = Math.Max(span.X, span.Y) / LongSidePx;
        _width = (int)Math.Round(span.X / pixelM);
        _height = (int)Math.Round(span.Y / pixelM);
        _low = new Vec(shown.MinX, shown.MinY);
        _size = pixelM * new Vec(_width, _height);
        _sources = new Vec[_width * _height];
        for (int i = 0; i < _sources.Length; i++)
        {
            (int row, int column) = Math.DivRem(i, _width);
            _sources[i] = fit.Camera.Project(_low + (pixelM * new Vec(column + 0.5, _height - row - 0.5)));
        }

        double stepM = pixelM * LongSidePx / ErrorSteps;
        double raisedM = LensHeightM / 2;
        _errors = new PictureErrors(stepM, ErrorGrid(stepM, 0), ErrorGrid(stepM, raisedM), raisedM);
    }

    public CameraFit Fit { get; }

    private double LensHeightM => 1 / Fit.Camera.InverseHeight;

    public FloorPicture Rectify(Picture picture)
    {
        byte[] pixels = new byte[_sources.Length];
        for (int i = 0; i < pixels.Length; i++)
        {
            pixels[i] = picture.Contains(_sources[i]) ? (byte)picture.At(_sources[i]) : Hatch(i);
        }

        using MemoryStream jpeg = new();
        new ImageWriter().WriteJpg(pixels, _width, _height, ColorComponents.Grey, jpeg, Quality);

        double[] lens = [Fit.Camera.Foot.X, Fit.Camera.Foot.Y, LensHeightM];
        return new FloorPicture(jpeg.ToArray(), [_low.X, _low.Y], [_size.X, _size.Y], lens, _errors);
    }

    private byte Hatch(int index)
    {
        (int row, int column) = Math.DivRem(index, _width);
        return (row + column) / HatchPx % 2 == 0 ? HatchDark : HatchLight;
    }

    private double?[][] ErrorGrid(double stepM, double heightM)
    {
        IEnumerable<double> Steps(double lengthM) =>
            Enumerable.Range(0, (int)Math.Ceiling(lengthM / stepM) + 1).Select(step => step * stepM);
        double?[] Row(double y) => [.. Steps(_size.X).Select(x => ErrorM(_low + new Vec(x, y), heightM))];
        return [.. Steps(_size.Y).Select(Row)];
    }

    /// <summary>The bound that a fix would have, if a perfectly placed marker of this height showed at this place.</summary>
    private double? ErrorM(Vec shownAt, double heightM)
    {
        CameraModel camera = Fit.Camera;
        Landmark like = Fit.Problem.Landmarks[0];
        Vec pixel = camera.Project(shownAt);
        Vec place = camera.Locate(pixel, heightM);
        Vec[] corners = TrackerSpec.Corners(place, 0, like.Spec.SizeM);
        Marker marker = like.Seen with { Corners = Array.ConvertAll(corners, corner => camera.Project(corner, heightM)) };
        RobotMarkerSpec perfect = new(marker.Id, like.Spec.SizeM, heightM) { PlacingErrorM = 0, HeightErrorM = 0 };
        double fitM = new RobotLocator(Fit, perfect).Locate(marker, []).ErrorM;

        Vec[] nudges = [new(SlackPx, 0), new(0, SlackPx)];
        double slackM = nudges.Max(nudge => camera.Locate(pixel + nudge, heightM).DistanceTo(place));
        return double.IsFinite(fitM + slackM) ? fitM + slackM : null;
    }
}

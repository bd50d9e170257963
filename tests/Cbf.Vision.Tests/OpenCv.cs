using System.Runtime.InteropServices;
using OpenCvSharp;
using OpenCvSharp.Aruco;

namespace Cbf.Vision.Tests;

/// <summary>OpenCV's ArUco detector, as a second opinion.</summary>
internal sealed class OpenCv : IDisposable
{
    private readonly Dictionary _dictionary = CvAruco.GetPredefinedDictionary(PredefinedDictionaryType.Dict4X4_50);
    private readonly ArucoDetector _detector;

    private OpenCv() => _detector = new ArucoDetector(_dictionary);

    /// <summary>Skips the calling test where the native library does not load.</summary>
    public static OpenCv Load()
    {
        bool loads = NativeLibrary.TryLoad("OpenCvSharpExtern", typeof(Mat).Assembly, null, out _);
        Skip.IfNot(loads, "OpenCV's native library does not load: it needs x64 Linux and libgtk-3-0");
        return new OpenCv();
    }

    public int[] Ids(Picture picture)
    {
        using Mat mat = Mat.FromPixelData(picture.Height, picture.Width, MatType.CV_8UC1, picture.Pixels);
        _detector.DetectMarkers(mat, out _, out int[] ids, out _);
        return ids;
    }

    public bool IsWhite(int id, int row, int column)
    {
        using Mat cells = new();
        _dictionary.GenerateImageMarker(id, MarkerCode.Cells, cells, 1);
        return cells.At<byte>(row, column) > 0;
    }

    /// <summary>Turned about its middle on a canvas that holds all of it, shrunk, and dimmed.</summary>
    public static Picture Changed(Picture picture, double degrees, double scale, double light)
    {
        using Mat source = Mat.FromPixelData(picture.Height, picture.Width, MatType.CV_8UC1, picture.Pixels);
        using Mat small = source.Resize(default, scale, scale, InterpolationFlags.Area);
        using Mat turn = Cv2.GetRotationMatrix2D(new Point2f(small.Width / 2f, small.Height / 2f), degrees, 1);
        (double cos, double sin) = (Math.Abs(turn.At<double>(0, 0)), Math.Abs(turn.At<double>(0, 1)));
        Picture changed =
            new((int)((cos * small.Width) + (sin * small.Height)), (int)((sin * small.Width) + (cos * small.Height)));
        turn.At<double>(0, 2) += (changed.Width - small.Width) / 2.0;
        turn.At<double>(1, 2) += (changed.Height - small.Height) / 2.0;
        using Mat turned = small.WarpAffine(turn, new Size(changed.Width, changed.Height));
        turned.ConvertTo(turned, MatType.CV_8UC1, light);
        Marshal.Copy(turned.Data, changed.Pixels, 0, changed.Pixels.Length);
        return changed;
    }

    public void Dispose()
    {
        _detector.Dispose();
        _dictionary.Dispose();
    }
}

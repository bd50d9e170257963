using System.Diagnostics;

namespace Cbf.Vision;

/// <summary>The floor as it is now, or else why it cannot be shown.</summary>
internal sealed record FloorSight(FloorPicture? Picture, string? Trouble);

/// <summary>
/// Rectifies a tracker's newest picture for whoever asks, on the asker's thread. However many ask, one picture is made
/// at a time, with a rest after each, so that the tracker keeps its share of the processor.
/// </summary>
internal sealed class FloorFilm(LiveTracker tracker)
{
    private static readonly TimeSpan Rest = TimeSpan.FromSeconds(0.4);

    private readonly Lock _gate = new();
    private Rectifier? _rectifier;
    private FloorSight? _last;
    private long _madeAt;

    public FloorSight Look()
    {
        lock (_gate)
        {
            if (_last is null || Stopwatch.GetElapsedTime(_madeAt) > Rest)
            {
                _last = Of(tracker.CopyOfView());
                _madeAt = Stopwatch.GetTimestamp();
            }

            return _last;
        }
    }

    private FloorSight Of((Picture Picture, Sighting Sighting, CameraFit? Fit)? view)
    {
        if (view is not ({ } picture, { } sighting, var fit))
        {
            return new FloorSight(null, "no pictures are coming from the camera.");
        }

        // The robot is looked for only in a picture whose floor markers have confirmed the fit.
        bool isConfirmed = sighting.Trouble?.Kind
            is null or TroubleKind.RobotHidden or TroubleKind.RobotMisfit or TroubleKind.Imprecise;
        if (fit is null || !isConfirmed)
        {
            return new FloorSight(null, sighting.Trouble?.Message);
        }

        if (_rectifier?.Fit != fit)
        {
            _rectifier = new Rectifier(fit);
        }

        return new FloorSight(_rectifier.Rectify(picture), null);
    }
}

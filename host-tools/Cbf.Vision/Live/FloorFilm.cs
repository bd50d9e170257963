using System.Diagnostics;

namespace Cbf.Vision;

/// <summary>The floor as it is now, or else why it cannot be shown.</summary>
internal sealed record FloorSight(FloorPicture? Picture, string? Trouble);

/// <summary>
/// Rectifies a tracker's newest picture for whoever asks. However many ask, one picture is made at a time, with a rest
/// after each, so that the tracker keeps its share of the processor.
/// </summary>
internal sealed class FloorFilm(LiveTracker tracker)
{
    private static readonly TimeSpan Rest = TimeSpan.FromSeconds(0.4);

    private readonly Lock _gate = new();
    private Rectifier? _rectifier;
    private Task<FloorSight>? _newest;
    private long _madeAt;

    public Task<FloorSight> Look()
    {
        lock (_gate)
        {
            if (_newest is null || (_newest.IsCompleted && Stopwatch.GetElapsedTime(_madeAt) > Rest))
            {
                // On a thread of its own, since the pool's threads carry a page's Stop.
                _newest = Task.Factory.StartNew(Make, TaskCreationOptions.LongRunning);
            }

            return _newest;
        }
    }

    private FloorSight Make()
    {
        FloorSight sight = Of(tracker.CopyOfView());
        _madeAt = Stopwatch.GetTimestamp();
        return sight;
    }

    private FloorSight Of((Picture Picture, Sighting Sighting, CameraFit? Fit)? view)
    {
        if (view is not ({ } picture, { } sighting, var fit))
        {
            return new FloorSight(null, "no pictures are coming from the camera.");
        }

        // The robot is looked for only in a picture whose floor markers have confirmed the fit.
        bool isConfirmed = sighting.Trouble?.Kind
            is null or TroubleKind.RobotHidden or TroubleKind.RobotMisfit or TroubleKind.WrongHeight or TroubleKind.Imprecise;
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

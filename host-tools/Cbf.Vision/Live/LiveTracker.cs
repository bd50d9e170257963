using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Cbf.Core.Link;
using Cbf.Core.Setup;

namespace Cbf.Vision;

/// <summary>
/// A camera that gives a running robot its pose fixes. It works on threads of its own, and no member but
/// <see cref="Dispose"/> waits for the camera, so a camera that stalls cannot stall the link.
/// </summary>
internal sealed class LiveTracker : IDisposable
{
    /// <summary>
    /// How long fixes must have been missing before the user is told, and how long a camera may take to start.
    /// </summary>
    private const double QuietS = 0.7, StartS = 4;

    private const int IdleMilliseconds = 100, MostSamples = 1024;

    private readonly ConcurrentQueue<(WheelSample Sample, double ArrivalS)> _samples = new();
    private readonly object _signal = new();
    private readonly Lock _viewGate = new();
    private readonly FloorTracker _floor;
    private readonly FixMaker _maker;
    private readonly PictureFeed _feed;
    private readonly OdometryRecorder? _odometry;
    private readonly Func<double> _nowS;
    private readonly Thread _worker;
    private (Picture Picture, Sighting Sighting, CameraFit? Fit)? _view;
    private double _pictureAtS, _wellAtS, _viewAtS;
    private bool _hasWork;
    private volatile bool _isEnding;
    private volatile TrackerState _state = new(null, null, 0);
    private volatile CameraFix? _fix;
    private volatile ExceptionDispatchInfo? _crash;

    /// <param name="odometryLog">Where to write a log for odometry calibration, if anywhere.</param>
    /// <param name="nowS">A clock in place of the host's. A simulation on a busy computer falls behind that.</param>
    public LiveTracker(
        TrackerSpec spec,
        OdometryConstants odometry,
        Func<IPictureSource> open,
        string? odometryLog = null,
        Func<double>? nowS = null)
    {
        _nowS = nowS ?? (() => HostS);
        _pictureAtS = _wellAtS = _nowS() + StartS;
        _floor = new FloorTracker(spec);
        _odometry = odometryLog is null ? null : new OdometryRecorder(odometryLog);
        _maker = new FixMaker(odometry, spec.Camera) { Timed = _odometry is null ? null : _odometry.Add };
        try
        {
            // A simulated camera is silent while its simulation stands, and opening it again would not help.
            TimeSpan patience = nowS is null ? StallWatch.UsualPatience : Timeout.InfiniteTimeSpan;
            _feed = new PictureFeed(open, _nowS, Wake, patience);
        }
        catch
        {
            _odometry?.Dispose();
            throw;
        }

        _worker = new Thread(Work) { IsBackground = true, Name = "camera tracker" };
        _worker.Start();
    }

    public static double HostS => (double)Stopwatch.GetTimestamp() / Stopwatch.Frequency;

    public TrackerState State => _state;

    /// <summary>Gets what each picture shows, on the tracker's thread, whether or not that gives a fix.</summary>
    public Action<Sighting>? Sighted { get; set; }

    public int OdometryRows => _odometry?.Rows ?? 0;

    /// <summary>Call it with each frame of telemetry, as soon as that has come.</summary>
    public void Observe(Telemetry telemetry)
    {
        if (_samples.Count < MostSamples)
        {
            _samples.Enqueue((WheelSample.Of(telemetry), _nowS()));
            Wake();
        }
    }

    /// <summary>The newest fix, once. If the tracker has failed, as on a full disk, that is thrown here.</summary>
    public CameraFix? TakeFix()
    {
        _crash?.Throw();
        return Interlocked.Exchange(ref _fix, null);
    }

    /// <summary>
    /// The newest picture with what was found in it; null before the first. It is encoded on the caller's thread.
    /// </summary>
    public byte[]? Jpeg()
    {
        Overlay? overlay;
        lock (_viewGate)
        {
            overlay = _view is ({ } picture, { } sighting, var fit) ? new Overlay(picture, sighting, fit) : null;
        }

        return overlay?.Jpeg();
    }

    /// <summary>The newest picture, what was found in it, and the fit by then. Null unless pictures are coming.</summary>
    public (Picture Picture, Sighting Sighting, CameraFit? Fit)? CopyOfView()
    {
        lock (_viewGate)
        {
            bool isFresh = _nowS() - _viewAtS <= QuietS;
            return isFresh && _view is { } view ? view with { Picture = view.Picture.CopyInto(null) } : null;
        }
    }

    /// <summary>Ends the camera, and completes the odometry log.</summary>
    public void Dispose()
    {
        if (_isEnding)
        {
            return;
        }

        _isEnding = true;
        _feed.Dispose();
        Wake();
        _worker.Join();
        using (_odometry)
        {
            (_crash is null ? _odometry : null)?.Commit();
        }
    }

    private void Wake()
    {
        lock (_signal)
        {
            _hasWork = true;
            Monitor.Pulse(_signal);
        }
    }

    private void Work()
    {
        try
        {
            while (!_isEnding)
            {
                AwaitWork();
                TakeSamples();
                if (_feed.Take() is (Frame frame, double arrivalS))
                {
                    Look(frame, arrivalS);
                }

                Publish();
            }
        }
        catch (Exception problem)
        {
            _crash = ExceptionDispatchInfo.Capture(problem);
        }
    }

    private void AwaitWork()
    {
        lock (_signal)
        {
            _ = _hasWork || Monitor.Wait(_signal, IdleMilliseconds);
            _hasWork = false;
        }
    }

    private void TakeSamples()
    {
        while (_samples.TryDequeue(out (WheelSample Sample, double ArrivalS) next))
        {
            _maker.Add(next.Sample, next.ArrivalS);
        }
    }

    private void Look(Frame frame, double arrivalS)
    {
        Sighting sighting = _floor.See(frame.Picture, arrivalS);
        Sighted?.Invoke(sighting);
        _maker.Add(sighting, frame.TimeS, arrivalS);
        _pictureAtS = _nowS();

        // A picture that nobody is drawing replaces the one on show. Otherwise that one stays a little longer.
        Picture? free = frame.Picture;
        if (_viewGate.TryEnter())
        {
            (free, _view) = (_view?.Picture, (frame.Picture, sighting, _floor.Fit));
            _viewAtS = _pictureAtS;
            _viewGate.Exit();
        }

        _feed.HandBack(free);
    }

    private void Publish()
    {
        double nowS = _nowS();
        CameraFix? fix = _maker.TakeFix();
        if (fix is not null)
        {
            (_fix, _wellAtS) = (fix, nowS);
        }

        Trouble? trouble = nowS - _pictureAtS > QuietS || _feed.Failure is not null
            ? new Trouble(TroubleKind.Stalled, $"no pictures are coming from the camera. {_feed.Failure}".TrimEnd())
            : nowS - _wellAtS > QuietS ? _maker.Trouble : null;
        _state = new TrackerState(trouble, _maker.Delay, _state.Fixes + (fix is null ? 0 : 1));
    }
}

/// <param name="Trouble">Why there have been no fixes for a while; null while they come.</param>
/// <param name="Delay">Null while it is not measured.</param>
/// <param name="Fixes">How many have been made.</param>
internal sealed record TrackerState(Trouble? Trouble, Delay? Delay, int Fixes);

using Cbf.Files;

namespace Cbf.Vision;

/// <summary>
/// Drains a live source on a thread of its own and keeps only the newest frame, so that pictures never queue up and
/// grow old. A source that ends, fails or stalls is opened again.
/// </summary>
internal sealed class PictureFeed : IDisposable
{
    private static readonly TimeSpan Retry = TimeSpan.FromSeconds(2);

    private readonly object _gate = new();
    private readonly Func<IPictureSource> _open;
    private readonly Func<double> _nowS;
    private readonly Action _onFrame;
    private readonly TimeSpan _patience;
    private IPictureSource _source;
    private (Frame Frame, double ArrivalS)? _newest;
    private Picture? _spare;
    private bool _isDisposed;
    private volatile string? _failure;

    /// <param name="open">Called here first, so that a missing file or program is the caller's exception.</param>
    /// <param name="patience">How long the source may give no frame.</param>
    public PictureFeed(Func<IPictureSource> open, Func<double> nowS, Action onFrame, TimeSpan patience)
    {
        _open = open;
        _nowS = nowS;
        _onFrame = onFrame;
        _patience = patience;
        _source = open();
        new Thread(Drain) { IsBackground = true, Name = "camera feed" }.Start();
    }

    /// <summary>Why the source last ended, until it gives a frame again.</summary>
    public string? Failure => _failure;

    /// <summary>The newest frame, once. Its picture is the caller's until it is handed back.</summary>
    public (Frame Frame, double ArrivalS)? Take()
    {
        lock (_gate)
        {
            (Frame, double)? taken = _newest;
            _newest = null;
            return taken;
        }
    }

    public void HandBack(Picture? picture) => Volatile.Write(ref _spare, picture);

    public void Dispose()
    {
        lock (_gate)
        {
            _isDisposed = true;
            _source.Dispose();
            Monitor.PulseAll(_gate);
        }
    }

    private static bool IsSourceFailure(Exception problem) =>
        problem is InputException or IOException or ObjectDisposedException;

    private void Drain()
    {
        do
        {
            using StallWatch watch = new(_source, _patience);
            string cause = ReadToEnd(watch);
            _failure = watch.HasGivenUp
                ? FormattableString.Invariant($"It gave none for {_patience.TotalSeconds} s, so it is being opened again.")
                : cause;
        }
        while (Reopen());
    }

    /// <summary>Gives the cause of the end.</summary>
    private string ReadToEnd(StallWatch watch)
    {
        try
        {
            Picture? untaken = null;
            while (_source.Read(untaken ?? Interlocked.Exchange(ref _spare, null)) is { } frame)
            {
                double arrivalS = _nowS();
                watch.Feed();
                lock (_gate)
                {
                    untaken = _newest?.Frame.Picture;
                    _newest = (frame, arrivalS);
                    _failure = null;
                }

                _onFrame();
            }

            return "The source has ended.";
        }
        catch (Exception problem) when (IsSourceFailure(problem))
        {
            return problem.Message;
        }
    }

    /// <summary>Tries after each pause until the source opens. False once the feed is disposed.</summary>
    private bool Reopen()
    {
        lock (_gate)
        {
            while (Pause())
            {
                try
                {
                    _source.Dispose();
                    _source = _open();
                    return true;
                }
                catch (Exception problem) when (IsSourceFailure(problem))
                {
                    _failure = problem.Message;
                }
            }

            return false;
        }
    }

    /// <summary>Call it inside the gate. Disposing cuts it short, and then it gives false.</summary>
    private bool Pause()
    {
        if (!_isDisposed)
        {
            Monitor.Wait(_gate, Retry);
        }

        return !_isDisposed;
    }
}

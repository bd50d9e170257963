using System.ComponentModel;

namespace Cbf.Vision;

/// <summary>Closes a camera or a stream that has fallen silent, for which ffmpeg would wait for ever.</summary>
internal sealed class StallWatch : IDisposable
{
    /// <summary>It must outlast a network camera's start, in which ffmpeg connects and waits for a whole picture.</summary>
    public static readonly TimeSpan UsualPatience = TimeSpan.FromSeconds(10);

    private readonly TimeSpan _patience;
    private readonly Timer _timer;
    private volatile bool _hasGivenUp;

    public StallWatch(IPictureSource source, TimeSpan patience)
    {
        void GiveUp(object? state)
        {
            _hasGivenUp = true;
            try
            {
                source.Dispose();
            }
            catch (Exception problem) when (problem is Win32Exception or AggregateException or InvalidOperationException)
            {
                // On a timer's thread, a program that cannot be killed would end ours, in the middle of a drive.
            }
        }

        _patience = patience;
        _timer = new Timer(GiveUp, null, patience, Timeout.InfiniteTimeSpan);
    }

    public bool HasGivenUp => _hasGivenUp;

    /// <summary>Call it for each picture.</summary>
    public void Feed() => _timer.Change(_patience, Timeout.InfiniteTimeSpan);

    public void Dispose() => _timer.Dispose();
}

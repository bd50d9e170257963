using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using Cbf.Files;

namespace Cbf.Vision;

/// <summary>Pictures from whatever ffmpeg can read.</summary>
internal sealed partial class FfmpegSource : IPictureSource
{
    private readonly string _name;
    private readonly bool _isLive, _isCamera, _isTimedHere;
    private readonly Queue<string[]> _inputs;
    private readonly Lock _gate = new();
    private Decoder _decoder;
    private bool _hasFrame, _isDisposed;

    /// <summary>
    /// Throws an <see cref="InputException"/> if the file or ffmpeg is missing. It does not wait for a picture.
    /// </summary>
    /// <param name="mayBeRecording">A named pipe then keeps the times in it. Otherwise they may be made up, and go unused.</param>
    public FfmpegSource(string source, CameraSpec camera, bool mayBeRecording = false)
    {
        _isCamera = Ffmpeg.IsCamera(source);
        _isTimedHere = Ffmpeg.IsUntimedStream(source) || (Ffmpeg.IsPipe(source) && !mayBeRecording);
        (_name, _isLive) = (WithoutPassword(source), Ffmpeg.IsLive(source));
        _inputs = new(Ffmpeg.Inputs(source, camera));
        _decoder = new Decoder(Ffmpeg.Decode(_inputs.Dequeue(), _isLive));
    }

    /// <summary>The first error that ffmpeg reported while it went on giving pictures, as for a damaged video.</summary>
    public string? Complaint => _decoder.FirstError;

    public Frame? Read(Picture? spare)
    {
        do
        {
            if (PgmStream.Read(_decoder.Output, spare, _name) is { } picture && _decoder.TakeTime() is { } timeS)
            {
                _hasFrame = true;
                return new Frame(picture, _isTimedHere ? Stopwatch.GetElapsedTime(0).TotalSeconds : timeS);
            }

            _decoder.AwaitEnd();
        }
        while (!_hasFrame && TryAnotherWay());

        if (_hasFrame || _isDisposed)
        {
            return null;
        }

        string cause = $"ffmpeg got no picture from this. {Complaint}".TrimEnd();
        throw new InputException(_name, null, _isCamera ? $"{cause.TrimEnd('.')}. {CameraList.Sentence()}" : cause);
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _isDisposed = true;
            _decoder.Dispose();
        }
    }

    private static string WithoutPassword(string text) => Password().Replace(text, "://");

    private bool TryAnotherWay()
    {
        lock (_gate)
        {
            if (_isDisposed || !_inputs.TryDequeue(out string[]? input))
            {
                return false;
            }

            _decoder.Dispose();
            _decoder = new Decoder(Ffmpeg.Decode(input, _isLive));
            return true;
        }
    }

    [GeneratedRegex(@"://[^/\s]*@")]
    private static partial Regex Password();

    [GeneratedRegex(@"^\[Parsed_showinfo.*?(?:config in time_base: (?<over>\d+)/(?<under>\d+)| n: *\d+ pts: *(?<pts>\S+))")]
    private static partial Regex FrameInfo();

    [GeneratedRegex(@"\[(?:error|fatal)\] (?:file:.*: )?(.+)")]
    private static partial Regex Error();

    /// <summary>One run of ffmpeg.</summary>
    private sealed class Decoder : IDisposable
    {
        private readonly Process _process;
        private readonly BlockingCollection<double> _times = [];
        private readonly Thread _listener;
        private bool _isDisposed;

        public Decoder(Process process)
        {
            (_process, Output) = (process, process.StandardOutput.BaseStream);
            StreamReader log = process.StandardError;
            _listener = new Thread(() => Listen(log)) { IsBackground = true, Name = "ffmpeg's log" };
            _listener.Start();
        }

        public Stream Output { get; }

        public string? FirstError { get; private set; }

        public double? TakeTime() => _times.TryTake(out double timeS, Timeout.Infinite) ? timeS : null;

        public void AwaitEnd() => _listener.Join();

        public void Dispose()
        {
            if (!_isDisposed)
            {
                _isDisposed = true;
                _process.Kill(entireProcessTree: true);
                _process.Dispose();
            }
        }

        /// <summary>
        /// The time in seconds that ffmpeg also prints has only six digits, too few after a quarter of an hour.
        /// </summary>
        private void Listen(StreamReader log)
        {
            (double tickS, double timeS) = (0, 0);
            while (log.ReadLine() is { } line)
            {
                GroupCollection info = FrameInfo().Match(line).Groups;
                if (info["pts"].Success)
                {
                    timeS = long.TryParse(info["pts"].ValueSpan, CultureInfo.InvariantCulture, out long ticks)
                        ? ticks * tickS
                        : timeS;
                    _times.Add(timeS);
                }
                else if (info["over"].Success)
                {
                    tickS = Number(info["over"]) / Number(info["under"]);
                }
                else if (Error().Match(line) is { Success: true } error)
                {
                    FirstError ??= $"ffmpeg says: {WithoutPassword(error.Groups[1].Value.Trim())}";
                }
            }

            _times.CompleteAdding();
        }

        private static double Number(Group digits) => double.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);
    }
}

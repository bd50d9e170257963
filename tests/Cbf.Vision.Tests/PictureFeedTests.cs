using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Cbf.Files;

namespace Cbf.Vision.Tests;

public sealed class PictureFeedTests
{
    private static readonly TimeSpan Long = TimeSpan.FromMinutes(1);

    [Fact]
    public void A_source_that_stalls_is_closed_and_opened_again_and_the_user_is_told_why()
    {
        Source stalling = new(frames: 1), sound = new(frames: int.MaxValue);
        ConcurrentQueue<Source> sources = new([stalling, null, sound]);
        IPictureSource Open() => sources.TryDequeue(out Source next) && next is not null ? next : throw new InputException("No route.");
        using PictureFeed feed = new(Open, () => 0, () => { }, patience: TimeSpan.FromSeconds(1.5));

        Until(() => feed.Failure is not null);
        Assert.Equal("It gave none for 1.5 s, so it is being opened again.", feed.Failure);
        Assert.True(stalling.IsClosed);
        Until(() => feed.Failure == "No route.");
        Until(() => feed.Failure is null);

        // These frames take longer than the patience.
        Until(() => sound.Given > 100 || sound.IsClosed);
        Assert.False(sound.IsClosed);
    }

    [SkippableFact]
    public void A_network_camera_that_stalls_is_called_again()
    {
        Prerequisite.Program("ffmpeg");
        using TcpListener camera = new(IPAddress.Loopback, 0);
        camera.Start();
        FfmpegSource Open() => new($"tcp://{camera.LocalEndpoint}", new CameraSpec());
        using PictureFeed feed = new(Open, () => 0, () => { }, StallWatch.UsualPatience);

        // The first call stays open, and falls silent.
        using TcpClient first = FilmUntilSeen(camera, feed, grey: 50);
        Until(() => feed.Failure?.Contains("opened again") == true);
        using TcpClient second = FilmUntilSeen(camera, feed, grey: 200);
        Assert.Null(feed.Failure);
    }

    private static TcpClient FilmUntilSeen(TcpListener camera, PictureFeed feed, byte grey)
    {
        Until(camera.Pending);
        TcpClient call = camera.AcceptTcpClient();
        Picture picture = new(64, 48);
        Array.Fill(picture.Pixels, grey);
        Until(() =>
        {
            call.GetStream().Write(Scenes.Pgm(picture));
            return feed.Take()?.Frame.Picture.Pixels[0] == grey;
        });
        return call;
    }

    private static void Until(Func<bool> isDone)
    {
        for (DateTime end = DateTime.UtcNow + Long; !isDone(); Thread.Sleep(20))
        {
            Assert.True(DateTime.UtcNow < end);
        }
    }

    /// <summary>Gives so many frames, and then waits until it is closed.</summary>
    private sealed class Source(int frames) : IPictureSource
    {
        public int Given { get; private set; }

        public bool IsClosed { get; private set; }

        public Frame? Read(Picture spare)
        {
            do
            {
                Thread.Sleep(20);
            }
            while (Given == frames && !IsClosed);

            return IsClosed ? null : new Frame(new Picture(16, 16), Given++);
        }

        public void Dispose() => IsClosed = true;
    }
}

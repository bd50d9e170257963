using System.Diagnostics;

namespace Cbf.Vision.Tests;

public sealed class CameraSourceTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Linux_s_cameras_are_listed_once_each()
    {
        foreach (int index in new[] { 0, 1 })
        {
            string device = Directory.CreateDirectory(_folder.PathOf($"video{2 + index}")).FullName;
            File.WriteAllText(Path.Combine(device, "name"), "Desk Camera\n");
            File.WriteAllText(Path.Combine(device, "index"), $"{index}\n");
        }

        Assert.Equal(["/dev/video2 (Desk Camera)"], CameraList.OnLinux(_folder.Root));
    }

    [Fact]
    public void The_lists_of_macOS_and_Windows_leave_out_microphones()
    {
        const string MacOS = """
            [AVFoundation indev @ 0x7f] AVFoundation video devices:
            [AVFoundation indev @ 0x7f] [0] Desk Camera
            [AVFoundation indev @ 0x7f] AVFoundation audio devices:
            [AVFoundation indev @ 0x7f] [0] Microphone
            """;
        const string Windows = """
            [dshow @ 01] "Desk Camera" (video)
            [dshow @ 01]   Alternative name "@device_pnp_usb"
            [dshow @ 01] "Microphone" (audio)
            """;
        Assert.Equal(["0 (Desk Camera)"], CameraList.OnMacOS(MacOS));
        Assert.Equal(["\"video=Desk Camera\""], CameraList.OnWindows(Windows));
    }

    [SkippableFact]
    public void A_missing_camera_s_message_lists_those_that_are_there()
    {
        Prerequisite.Program("ffmpeg");
        CliRun run = CliRun.Of("track", "/dev/video250", "--detect", "--out", _folder.Root).Expect(2);
        Assert.Contains(CameraList.Sentence(), run.Error);
    }

    [SkippableFact]
    public async Task Pictures_from_a_named_pipe_are_timed_as_they_come()
    {
        Prerequisite.Program("ffmpeg");
        string pipe = _folder.PathOf("pipe");
        using (Process make = Process.Start(Prerequisite.Program("mkfifo"), [pipe]))
        {
            await make.WaitForExitAsync();
        }

        using FfmpegSource source = new(pipe, new CameraSpec());
        Task writing = Task.Run(() =>
        {
            using FileStream stream = new(pipe, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            for (int i = 0; i < 10; i++)
            {
                stream.Write(Scenes.Pgm(new Picture(320, 240)));
            }
        });

        // ffmpeg would put any two of these pictures 40 ms apart.
        double firstS = source.Read(null).Value.TimeS;
        await Task.Delay(200);
        Assert.InRange(source.Read(null).Value.TimeS - firstS, 0.19, double.MaxValue);
        while (source.Read(null) is not null)
        {
            // The writer ends once all has been read.
        }

        await writing;
    }
}

using System.Net;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Engines;
using Cbf.Core.Link;
using Cbf.Driving;
using Cbf.Link;
using Cbf.Live;
using Cbf.Robots;
using PuppeteerSharp;

namespace Cbf.Benchmarks;

/// <summary>
/// From a key in Chromium to its velocity frame on the link, with a target of one period, 50 ms. It needs chromium on
/// the PATH.
/// </summary>
[SimpleJob(RunStrategy.Monitoring, launchCount: 1, warmupCount: 5, iterationCount: 100)]
[MedianColumn]
[MaxColumn]
public class LiveBenchmarks
{
    private const string Key = "ArrowLeft";

    private readonly Random _random = new(1);
    private Rig _rig = null!;
    private IBrowser _browser = null!;
    private IPage _page = null!;

    [GlobalSetup]
    public async Task Open()
    {
        string chromium = Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "chromium")).First(File.Exists);
        _browser = await Puppeteer.LaunchAsync(new LaunchOptions
        {
            ExecutablePath = chromium,
            Args = ["--no-sandbox", "--disable-gpu", "--disable-background-networking", "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\""],
        });
        _rig = Rig.Start();
        _page = (await _browser.PagesAsync())[0];
        await _page.GoToAsync(_rig.Address);
        await _page.WaitForExpressionAsync("document.getElementById('status').textContent == 'Stopped'");
    }

    /// <summary>Lets the last key's commands end, and leaves the next to fall anywhere in a period.</summary>
    [IterationSetup]
    public void Release()
    {
        _page.Keyboard.UpAsync(Key).Wait();
        do
        {
            _page.Keyboard.PressAsync("Enter").Wait();
            Thread.Sleep(300 + _random.Next(50));
        }
        while (_page.EvaluateExpressionAsync<string>("document.getElementById('status').textContent").Result != "Armed");

        _rig.HasTurned.Reset();
    }

    [Benchmark]
    public void KeyToLink()
    {
        _ = _page.Keyboard.DownAsync(Key);
        if (!_rig.HasTurned.Wait(TimeSpan.FromSeconds(5)))
        {
            throw new TimeoutException("The key never reached the link.");
        }
    }

    [GlobalCleanup]
    public async Task Close()
    {
        await _browser.CloseAsync();
        _rig.Dispose();
    }

    /// <summary>What <c>cbf live</c> runs, with a tap on the wire.</summary>
    private sealed class Rig : IWire
    {
        private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("cbf-");
        private readonly PageServer _server = new(new IPEndPoint(IPAddress.Loopback, 0), () => null);
        private readonly FrameReader _frames = new();
        private readonly VirtualRobot _robot;
        private readonly Task _link;
        private volatile bool _isEnding;

        private Rig()
        {
            FirmwareConfiguration firmware = FirmwareConfiguration.Of(ScenarioFile.Default);
            _robot = VirtualRobot.InRealTime(ScenarioFile.Default, firmware);
            _link = Task.Factory.StartNew(() => Run(firmware), TaskCreationOptions.LongRunning);
        }

        public ManualResetEventSlim HasTurned { get; } = new();
        public string Address => _server.Address;
        public string Name => _robot.Wire.Name;
        public long NowMicros => _robot.Wire.NowMicros;

        public static Rig Start() => new();

        public ReadOnlyMemory<byte> Read(int waitMicros) => _robot.Wire.Read(waitMicros);

        public void Write(byte[] bytes, int count)
        {
            const int TurnRateOffset = 16;
            _robot.Wire.Write(bytes, count);
            _frames.Append(bytes, 0, count);
            if (_frames.Next(isQuiet: false) && _frames.Type == MessageType.Velocity && BitConverter.ToSingle(bytes, TurnRateOffset) != 0)
            {
                HasTurned.Set();
            }
        }

        public void Dispose()
        {
            _isEnding = true;
            _link.Wait();
            _server.Dispose();
            _robot.Dispose();
            _folder.Delete(recursive: true);
        }

        private void Run(FirmwareConfiguration firmware)
        {
            BoardLink link = new(this, CancellationToken.None);
            link.Connect();
            Connection connection =
                Connection.To(link, ScenarioFile.Default, firmware, Path.Combine(_folder.FullName, "log"));
            connection.Begin(RestartOptions.None);
            using Recording recording = connection.Recording;
            using Cockpit cockpit = new(connection, _server, ZoneFile.Open(null), () => Environment.TickCount64, CancellationToken.None);
            while (!_isEnding)
            {
                cockpit.Step();
            }
        }
    }
}

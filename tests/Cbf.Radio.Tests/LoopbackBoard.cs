using System.IO.Pipelines;
using System.Net;
using Cbf.Robots;
using Cbf.VirtualBoard;

namespace Cbf.Radio.Tests;

/// <summary>A virtual board in real time, with its radio on a real port of this computer's.</summary>
internal sealed class LoopbackBoard : IDisposable
{
    private static readonly FirmwareConfiguration Firmware = FirmwareConfiguration.Of(ScenarioFile.Default);

    private readonly LoopbackRadio port = new("127.0.0.1:0");
    private readonly Pipe serial = new();
    private readonly Task running;

    public LoopbackBoard(RadioKey key, string robotName)
    {
        Board board = StreamBench.BoardForAHost(ScenarioFile.Default, Firmware, null, WifiSettings.ForVirtualBoard(key, robotName));
        running = Task.Factory.StartNew(
            () => StreamBench.Run(board, serial.Reader.AsStream(), Stream.Null, Pace.RealTime, default, port),
            TaskCreationOptions.LongRunning);
    }

    public IPEndPoint Address => port.Address;

    public void Dispose()
    {
        serial.Writer.Complete();
        running.Wait();
        port.Dispose();
    }
}

using System.Buffers;
using System.Runtime.ExceptionServices;
using Cbf.Link;
using Cbf.VirtualBoard;

namespace Cbf.Driving;

/// <summary>
/// The board runs only while the host waits to read, from one sleep of the firmware's to the next.
/// So a run repeats exactly, and waits for no clock.
/// </summary>
internal sealed class TurnTakingWire(Board board) : IVirtualWire
{
    private readonly SemaphoreSlim boardsTurn = new(0), hostsTurn = new(0);
    private readonly ArrayBufferWriter<byte> sent = new();
    private volatile bool isOver;
    private ExceptionDispatchInfo? failure;

    public string Name => "the virtual board's port";

    public long NowMicros => board.NowMicros;

    public void RunBoard()
    {
        board.Line.OnWrite = bytes => sent.Write(bytes);
        board.BeforeWaiting = _ => YieldToHost();
        try
        {
            boardsTurn.Wait();
            if (!isOver)
            {
                board.StartScenario();
                board.Run();
            }
        }
        catch (Exception caught)
        {
            failure = ExceptionDispatchInfo.Capture(caught);
            throw;
        }
        finally
        {
            isOver = true;
            hostsTurn.Release();
        }
    }

    public ReadOnlyMemory<byte> Read(int waitMicros)
    {
        if (waitMicros > 0 && !isOver)
        {
            boardsTurn.Release();
            hostsTurn.Wait();
        }

        if (isOver)
        {
            // A defect of the virtual board must not pass for a fault of the robot.
            failure?.Throw();
            throw new LinkLostException("the virtual board has stopped.");
        }

        byte[] bytes = sent.WrittenSpan.ToArray();
        sent.Clear();
        return bytes;
    }

    public void Write(byte[] bytes, int count) => board.Line.Send(bytes.AsSpan(0, count));

    /// <summary>The semaphores hold no handle, and the board's thread has yet to wake on one, so they are left alone.</summary>
    public void Dispose()
    {
        isOver = true;
        boardsTurn.Release();
    }

    private void YieldToHost()
    {
        hostsTurn.Release();
        boardsTurn.Wait();
        if (isOver)
        {
            board.PowerOff();
        }
    }
}

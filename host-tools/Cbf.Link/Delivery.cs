using Cbf.Core.Link;
using Cbf.Robots;

namespace Cbf.Link;

internal enum Delivered
{
    AlreadyKept,
    Stored,

    /// <summary>Stored, on a robot that had left its start pose. The new arena may have other axes.</summary>
    PoseUnknown,

    /// <summary>Stored, and the board now takes the robot to be on its start pose.</summary>
    Rebooted,
}

/// <summary>A connection that is opened only to store a configuration. It follows the board to another baud rate.</summary>
internal sealed class Delivery : IDisposable
{
    private readonly FirmwareConfiguration _firmware;
    private readonly Func<int, BoardLink> _connect;
    private readonly int _oldBaud, _newBaud;
    private readonly BoardLink _link;
    private bool _isClosed;

    public Delivery(FirmwareConfiguration firmware, Func<int, BoardLink> connect, int oldBaud, int newBaud)
    {
        _firmware = firmware;
        _connect = connect;
        _oldBaud = oldBaud;
        _newBaud = newBaud;
        _link = connect(oldBaud);
        try
        {
            Before = _link.RequireStatus();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public BoardStatus Before { get; }

    public Delivered Run(Action<int> progress)
    {
        if (_link.Keeps(_firmware, Before))
        {
            return Delivered.AlreadyKept;
        }

        try
        {
            if (_link.Store(_firmware, Before, RestartOptions.None, progress))
            {
                return Delivered.Rebooted;
            }

            return _link.Latest.Error < Telemetry.UnknownError ? Delivered.Stored : Delivered.PoseUnknown;
        }
        catch (LinkLostException) when (_oldBaud != _newBaud)
        {
            Dispose();
            using BoardLink atNewBaud = _connect(_newBaud);
            atNewBaud.RequireKept(_firmware);
            return Delivered.Rebooted;
        }
    }

    public void Dispose()
    {
        if (!_isClosed)
        {
            _isClosed = true;
            _link.Dispose();
        }
    }
}

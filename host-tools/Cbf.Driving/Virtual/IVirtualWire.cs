using Cbf.Link;

namespace Cbf.Driving;

/// <summary>A wire to a board in this process. It also decides when that board's time passes.</summary>
internal interface IVirtualWire : IWire
{
    /// <summary>Runs the board on the calling thread, until the wire is disposed.</summary>
    void RunBoard();
}

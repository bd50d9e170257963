namespace Cbf.VirtualBoard;

/// <summary>The host's end of whatever carries the link to a virtual board.</summary>
internal interface IHostLine
{
    /// <summary>Gets the frames that reach the host.</summary>
    Action<ReadOnlySpan<byte>>? OnWrite { get; set; }

    void Send(ReadOnlySpan<byte> bytes);
}

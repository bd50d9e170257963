using System.Buffers.Binary;
using Cbf.Core.Link;

namespace Cbf.Link;

/// <summary>The board's reply to a Status message.</summary>
/// <param name="Sequence">The last number that it had accepted.</param>
/// <param name="FreeHeapBytes">After its last garbage collection.</param>
/// <param name="RoomBytes">The largest blob that it could store and run.</param>
/// <param name="KeptHash">Of what it would run after a reset. 0 if that is damaged or unknown.</param>
internal sealed record BoardStatus(int Sequence, int FreeHeapBytes, int RoomBytes, uint KeptHash)
{
    /// <summary>Null for any other frame. Later firmware may add fields at the end.</summary>
    public static BoardStatus? TryRead(FrameReader frame)
    {
        if (frame.Version != FrameWriter.Version || frame.Type != MessageType.Status || frame.Length < Layout.Status.Bytes)
        {
            return null;
        }

        int Word(int offset) => BinaryPrimitives.ReadInt32LittleEndian(frame.Bytes.AsSpan(frame.Start + offset));
        return new BoardStatus(
            Word(Layout.Status.Sequence), Word(Layout.Status.FreeHeap), Word(Layout.Status.Room), (uint)Word(Layout.Status.KeptHash));
    }
}

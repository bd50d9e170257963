namespace Cbf.VirtualBoard;

/// <summary>The bytes in a gyro chip's FIFO. When it is full the oldest give way, even in the middle of a sample.</summary>
internal sealed class ChipFifo
{
    private readonly Queue<byte> _bytes = new();

    public int Count => _bytes.Count;

    /// <summary>Bytes have been lost since it was last emptied.</summary>
    public bool HasOverrun { get; private set; }

    /// <summary>Changes whatever is added, as a chip that misbehaves might.</summary>
    public Func<byte[], byte[]>? Spoil { get; set; }

    public void Add(ReadOnlySpan<byte> bytes, int capacity)
    {
        foreach (byte value in Spoil is null ? bytes : Spoil(bytes.ToArray()))
        {
            _bytes.Enqueue(value);
        }

        while (_bytes.Count > capacity)
        {
            _bytes.Dequeue();
            HasOverrun = true;
        }
    }

    public byte Take() => _bytes.TryDequeue(out byte value) ? value : byte.MaxValue;

    public void Clear()
    {
        _bytes.Clear();
        HasOverrun = false;
    }
}

using System.Buffers.Binary;

namespace Cbf.Deployment;

/// <summary>One assembly in nanoCLR's format, as in a <c>.pe</c> file.</summary>
public sealed record DeviceAssembly(string Name, ReadOnlyMemory<byte> Bytes)
{
    private const int NativeChecksumOffset = 20;

    /// <summary>Identifies the native code that the runtime must have for this assembly; 0 where it needs none.</summary>
    internal uint NativeChecksum => BinaryPrimitives.ReadUInt32LittleEndian(Bytes.Span[NativeChecksumOffset..]);

    /// <summary>The version of that native code, where it is known.</summary>
    internal Version? NativeVersion { get; init; }
}

/// <summary>What is deployed to a board: mscorlib, the libraries, and the application last.</summary>
public sealed record DeviceImage(IReadOnlyList<DeviceAssembly> Assemblies)
{
    /// <summary>The runtime looks for each next assembly at a multiple of four bytes. There is no header.</summary>
    public byte[] ToBytes()
    {
        using MemoryStream image = new();
        foreach (DeviceAssembly assembly in Assemblies)
        {
            image.Write(assembly.Bytes.Span);
            image.Write(new byte[-assembly.Bytes.Length & 3]);
        }

        return image.ToArray();
    }
}

using System;

namespace Cbf.Core.Setup;

/// <summary>
/// Everything that the firmware knows of its robot, arena and mission. The host derives it and ships it as one blob:
/// "CBFC", a version, the sections' fields in the order of their Transfer methods, and a CRC-32 of all that.
/// </summary>
public sealed class Configuration
{
    public const int Version = 3;
    public const int LargestBlobBytes = 32_768;

    private const int Magic = 'C' | ('B' << 8) | ('F' << 16) | ('C' << 24);

    public readonly Wiring Wiring = new();
    public readonly TimingConstants Timing = new();
    public readonly DriveConstants Drive = new();
    public readonly OdometryConstants Odometry = new();
    public readonly FilterConstants Filter = new();
    public readonly BrakingConstants Braking = new();
    public readonly Mission Mission = new();
    public readonly Arena Arena = new();

    internal readonly MotionConstants Motion = new();
    internal readonly FloorConstants Floor = new();
    internal readonly MapIndex Map = new();

    /// <summary>The CRC of the blob that this was read from, by which host and board tell that they agree.</summary>
    public uint Hash;

    /// <summary>The version of that blob. <see cref="ToBlob"/> writes the same one, so the hash survives.</summary>
    public int BlobVersion = Version;

    /// <summary>Reads the first <paramref name="length"/> bytes of <paramref name="blob"/>. Null, with a reason, unless all of it is sound.</summary>
    public static Configuration? TryRead(byte[] blob, int length, out ConfigurationError error)
    {
        Configuration? configuration = TryAdopt(blob, length, out error);
        if (configuration != null)
        {
            MapIndex map = configuration.Map;
            byte[] own = new byte[map.Length];
            Array.Copy(map.Bytes, map.Start, own, 0, own.Length);
            map.Bytes = own;
            map.Start = 0;
        }

        return configuration;
    }

    /// <summary>As <see cref="TryRead"/>, but a map stays in <paramref name="blob"/>, which the caller must then leave alone.</summary>
    internal static Configuration? TryAdopt(byte[] blob, int length, out ConfigurationError error)
    {
        error = ConfigurationError.Damaged;
        int end = length - 4;
        if (end < 8 || blob.Length < length || BitConverter.ToInt32(blob, 0) != Magic)
        {
            return null;
        }

        Configuration configuration = new() { Hash = BitConverter.ToUInt32(blob, end) };
        if (configuration.Hash != Crc32.Compute(blob, 0, end))
        {
            return null;
        }

        BlobCursor cursor = new(blob, 4, end, isWriting: false);
        configuration.Transfer(cursor);
        cursor.Require(cursor.Position == end, ConfigurationError.Damaged);
        error = cursor.Error;
        return error == ConfigurationError.None ? configuration : null;
    }

    /// <summary>Writes the blob. It is not checked: <see cref="TryRead"/> does that.</summary>
    public byte[] ToBlob()
    {
        byte[] scratch = new byte[LargestBlobBytes];
        BlobCursor cursor = new(scratch, 0, scratch.Length, isWriting: true);
        int magic = Magic;
        cursor.Integer(ref magic);
        Transfer(cursor);
        int crc = (int)Crc32.Compute(scratch, 0, cursor.Position);
        cursor.Integer(ref crc);
        byte[] blob = new byte[cursor.Position];
        Array.Copy(scratch, blob, blob.Length);
        return blob;
    }

    private void Transfer(BlobCursor cursor)
    {
        cursor.Integer(ref BlobVersion);
        cursor.Require(BlobVersion <= Version, ConfigurationError.NewerVersion);
        cursor.Require(1 <= BlobVersion, ConfigurationError.Damaged);
        cursor.Version = BlobVersion;
        Wiring.Transfer(cursor);
        Timing.Transfer(cursor);
        Drive.Transfer(cursor);
        Odometry.Transfer(cursor);
        Filter.Transfer(cursor);
        Braking.Transfer(cursor);
        Mission.Transfer(cursor);
        Arena.Transfer(cursor);
        if (3 <= BlobVersion)
        {
            Floor.Transfer(cursor);
        }

        if (2 <= BlobVersion)
        {
            Motion.Transfer(cursor);
            Map.Transfer(cursor);
        }
    }
}

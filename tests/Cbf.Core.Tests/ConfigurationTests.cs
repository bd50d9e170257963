using System.Text;
using Cbf.Core.Setup;
using Cbf.Robots;

namespace Cbf.Core.Tests;

[Trait("Tier", "quick")]
public class ConfigurationTests
{
    private static byte[] Blob => FirmwareConfiguration.Of(Scenes.Default).Blob;

    [Fact]
    public void The_checksum_is_the_usual_CRC_32() => Assert.Equal(0xCBF43926, Crc32.Compute(Encoding.ASCII.GetBytes("123456789"), 0, 9));

    [Fact]
    public void Any_flipped_bit_and_any_cut_is_refused()
    {
        byte[] blob = Blob;
        for (int bit = 0; bit < 8 * blob.Length; bit++)
        {
            blob[bit / 8] ^= (byte)(1 << (bit % 8));
            Assert.Equal(ConfigurationError.Damaged, Refusal(blob));
            blob[bit / 8] ^= (byte)(1 << (bit % 8));
        }

        Assert.All(Enumerable.Range(0, blob.Length), length => Assert.Equal(ConfigurationError.Damaged, Refusal(blob[..length])));
    }

    [Fact]
    public void A_blob_for_a_later_firmware_is_refused_as_such()
    {
        byte[] blob = Blob;
        blob[4] = Configuration.Version + 1;
        BitConverter.GetBytes(Crc32.Compute(blob, 0, blob.Length - 4)).CopyTo(blob, blob.Length - 4);
        Assert.Equal(ConfigurationError.NewerVersion, Refusal(blob));
    }

    [Fact]
    public void The_fullest_arena_is_taken_whole()
    {
        Scenario full = Scenes.Example("arenas/star-pen") with
        {
            Obstacles = Scenes.Example("arenas/forest").Obstacles,
            WaypointsM = [.. Enumerable.Repeat(new Point(1, 2), 32)],
        };
        Configuration configuration = full.Configure();
        Assert.Equal((96, 64, 64), (configuration.Arena.Discs.Length, configuration.Arena.Fence.Length, configuration.Mission.Waypoints.Length));
        Assert.Equal(FirmwareConfiguration.Of(full).Blob, configuration.ToBlob());
    }

    [Fact]
    public void The_firmware_itself_refuses_what_the_certificate_does_not_cover()
    {
        static float[] Repeat(int count, params float[] item) => [.. Enumerable.Repeat(item, count).SelectMany(numbers => numbers)];
        Assert.Equal(ConfigurationError.TooManyItems, RefusalOf(c => c.Arena.Discs = Repeat(33, 1, 1, 0.1f)));
        Assert.Equal(ConfigurationError.TooManyItems, RefusalOf(c => c.Arena.Fence = Repeat(33, 1, 1)));
        Assert.Equal(ConfigurationError.TooManyItems, RefusalOf(c => c.Mission.Waypoints = Repeat(33, 1, 1)));
        Assert.Equal(ConfigurationError.RadiusNotCertified, RefusalOf(c => c.Arena.Discs[2] = 5.01f));
        Assert.Equal(ConfigurationError.RadiusNotCertified, RefusalOf(c => c.Arena.Discs[2] = 0.0005f));
        Assert.Equal(ConfigurationError.CoordinateNotCertified, RefusalOf(c => c.Arena.Fence[0] = -21));
        Assert.Equal(ConfigurationError.BadFence, RefusalOf(c => c.Arena.Fence = [0, 0, 1, 1]));
        Assert.Equal(ConfigurationError.BadFence, RefusalOf(c => c.Arena.Fence = [0, 0, 1, 1, 1, 1, 0, 1]));
        Assert.Equal(ConfigurationError.BadNumber, RefusalOf(c => c.Braking.Slack = float.NaN));
        Assert.Equal(ConfigurationError.BadNumber, RefusalOf(c => c.Odometry.TrackWidth = 0));
        Assert.Equal(ConfigurationError.BadNumber, RefusalOf(c => c.Timing.PeriodMicros = 25_000));
    }

    [Fact]
    public void A_fence_works_alike_in_either_winding()
    {
        Scenario room = Scenes.Example("arenas/l-shaped-room");
        Assert.Equal(room.Run().Result.MinClearanceM, (room with { FenceM = [.. room.FenceM.Reverse()] }).Run().Result.MinClearanceM, 1e-3);
        Assert.All(new[] { room, room with { FenceM = [.. room.FenceM.Reverse()] } }, wound =>
            Assert.Equal((true, false), (wound.Configure().Arena.Encloses(0.3f, 1), wound.Configure().Arena.Encloses(1, 1))));
    }

    private static ConfigurationError RefusalOf(Action<Configuration> spoil)
    {
        Configuration configuration = Scenes.Default.Configure();
        spoil(configuration);
        return Refusal(configuration.ToBlob());
    }

    private static ConfigurationError Refusal(byte[] blob)
    {
        Assert.Null(Configuration.TryRead(blob, blob.Length, out ConfigurationError error));
        return error;
    }
}

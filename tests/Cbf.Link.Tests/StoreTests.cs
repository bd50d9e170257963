using Cbf.Core.Link;
using Cbf.Core.Safety;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;
using Cbf.Files;
using Cbf.Robots;
using Cbf.VirtualBoard;

namespace Cbf.Link.Tests;

public sealed class StoreTests
{
    private static readonly FirmwareConfiguration Flashed = Scenes.Firmware;
    private static readonly FirmwareConfiguration Other = FirmwareConfiguration.Of(Scenes.OpenFloor);
    private static readonly Lazy<FirmwareConfiguration> Mapped = new(() => Ring(radiusM: 9));
    private static readonly Lazy<FirmwareConfiguration> OtherMapped = new(() => Ring(radiusM: 8.9));

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void A_power_cut_at_any_byte_or_step_of_a_store_leaves_the_old_or_the_new(int earlierStores)
    {
        using StoreBench bench = new();
        for (int i = 0; i < earlierStores; i++)
        {
            bench.Store(Other);
        }

        FirmwareConfiguration old = earlierStores == 0 ? Flashed : Other;
        FirmwareConfiguration next = earlierStores == 0 ? Other : Flashed;
        List<Dictionary<string, byte[]>> cuts = [];
        bench.Flash.BeforeStep = _ => cuts.Add(bench.Files());
        bench.Store(next);
        cuts.Add(bench.Files());

        uint[] booted = [.. cuts.Select(files => StoreBench.HashAtBoot(files))];
        Assert.InRange(booted.TakeWhile(hash => hash == HashOf(old)).Count(), next.Blob.Length, booted.Length - 1);
        Assert.All(booted.SkipWhile(hash => hash == HashOf(old)), hash => Assert.Equal(HashOf(next), hash));
    }

    [Fact]
    public void After_a_power_cut_at_any_step_the_host_is_told_the_truth_and_can_store_again()
    {
        int steps = CountSteps();
        foreach (int cutAt in StepsToTry(steps))
        {
            using StoreBench bench = new();
            int step = 0;
            bench.Flash.BeforeStep = _ =>
            {
                if (step++ == cutAt)
                {
                    bench.Wire.Board.Reset();
                }
            };
            bool isRefused = Record.Exception(() => bench.Store(Other)) is not null;
            Assert.Equal(HashOf(isRefused ? Flashed : Other), bench.Link.Latest.Hash);
            bench.Store(Other);
            Assert.Equal(HashOf(Other), StoreBench.HashAtBoot(bench.Files()));
        }
    }

    [Fact]
    public void A_flash_that_fails_at_any_step_is_reported_and_leaves_the_old_running_only_if_that_is_still_kept()
    {
        int steps = CountSteps();
        foreach (int failAt in StepsToTry(steps))
        {
            using StoreBench bench = new();
            int step = 0;
            bench.Flash.BeforeStep = _ =>
            {
                if (step++ == failAt)
                {
                    throw new IOException();
                }
            };
            Assert.Contains("its flash", Assert.Throws<InputException>(() => bench.Store(Other)).Message);

            // Only the last step comes after the switch. The old zones must then not be armed.
            bool hasSwitched = failAt == steps - 1;
            Assert.Equal(
                hasSwitched ? (0, Fault.BadConfiguration) : (HashOf(Flashed), Fault.None),
                (bench.Link.Latest.Hash, bench.Link.Latest.Fault));
            Assert.Equal(HashOf(hasSwitched ? Other : Flashed), StoreBench.HashAtBoot(bench.Files()));
            bench.Store(Other);
        }
    }

    [Fact]
    public void A_listing_that_silently_misses_the_stored_file_does_not_bring_the_flashed_zones_back()
    {
        using StoreBench bench = new();
        bench.Store(Other);
        Assert.Equal(0u, StoreBench.HashAtBoot(bench.Files(), board => board.Flash.ListsNothing = true));
    }

    [Fact]
    public void After_a_long_drive_a_board_that_has_rebooted_still_listens()
    {
        using StoreBench bench = new();
        for (int leap = 0; leap < 2; leap++)
        {
            bench.Link.Ask(writer =>
            {
                writer.Sequence += 20_000;
                return writer.Stop();
            });
        }

        bench.Wire.Board.BeforeCall = _ =>
        {
            bench.Wire.Board.BeforeCall = null;
            bench.Wire.Board.Reset();
        };
        while (bench.Link.Restarts == 0)
        {
            bench.Link.Next();
        }

        Assert.Equal(Answer.Done, bench.Link.Ask(writer => writer.Stop()));
    }

    [Fact]
    public void A_full_flash_is_reported()
    {
        using StoreBench bench = new(prepare: board => board.Flash.CapacityBytes = 200);
        Assert.Contains("its flash is full", Assert.Throws<InputException>(() => bench.Store(Other)).Message);
        Assert.Equal(HashOf(Flashed), StoreBench.HashAtBoot(bench.Files()));
    }

    [Fact]
    public void A_new_image_wins_whenever_its_first_boot_is_cut_and_deletes_only_the_old_one_s_files()
    {
        using StoreBench first = new(new Dictionary<string, byte[]> { ["notes.txt"] = [1] });
        first.Store(Other);
        first.SendPieces(Other.Blob);
        List<Dictionary<string, byte[]>> cuts = [];
        using StoreBench second = new(first.Files(), board =>
        {
            board.Stamp = "another";
            board.Flash.BeforeStep = _ => cuts.Add(StoreBench.FilesOf(board));
        });

        Assert.Equal(["notes.txt"], second.Files().Keys);
        Assert.Equal([3, 2], cuts.Select(files => files.Count).Distinct());
        Assert.All(cuts, files => Assert.Equal(HashOf(Flashed), StoreBench.HashAtBoot(files, board => board.Stamp = "another")));
    }

    [Fact]
    public void Pins_and_signs_change_for_good_and_the_robot_cannot_be_armed_before_the_reboot()
    {
        RobotSpec robot = Scenes.Default.Robot;
        RobotSpec rewired = robot with { Signs = new() { LeftMotor = -1 }, Pins = robot.Pins with { Led = 15 } };
        Scenario truth = Scenes.Default with { Robot = rewired };
        FirmwareConfiguration firmware = FirmwareConfiguration.Of(truth);
        using BenchWire wire = new(truth, Flashed);
        BoardLink link = wire.Connect();
        link.AwaitCalibration();
        List<string> events = [];
        wire.Board.Flash.BeforeStep = step => events.Add(step.ToString());
        wire.Board.AfterStep += (_, _) => events.Add("period");

        Assert.True(link.Store(firmware, link.RequireStatus(), RestartOptions.None));

        // The boot has read the blob before another period runs.
        Assert.Contains("Read", events.SkipWhile(name => name != "Delete").TakeWhile(name => name != "period"));
        link.Arm(Request.Drive);
        Drive(link);
        Assert.Equal(Fault.None, link.Latest.Fault);
        Assert.InRange(wire.TruePose.XM, -0.85, -0.6);
        Assert.Equal(HashOf(firmware), StoreBench.HashAtBoot(StoreBench.FilesOf(wire.Board)));
    }

    [Fact]
    public void With_the_same_wiring_and_axes_the_pose_is_carried()
    {
        using StoreBench bench = new();
        bench.Link.Arm(Request.Drive);
        Drive(bench.Link);
        Assert.Contains("is armed", Assert.Throws<InputException>(() => bench.Store(Other)).Message);
        Assert.Empty(bench.Files());
        bench.Link.Halt();

        Assert.False(bench.Store(Other, RestartOptions.SameAxes));
        Assert.InRange(bench.Link.Latest.Error, Math.Abs(bench.Link.Latest.X - bench.Wire.TruePose.XM), 0.05);
        bench.Store(Flashed);
        Assert.True(bench.Link.Latest.Error >= Telemetry.UnknownError);
    }

    [Fact]
    public void A_piece_that_comes_as_the_robot_is_armed_is_never_written()
    {
        using StoreBench bench = new();
        bench.Link.AwaitCalibration();
        bench.Link.Send(writer => writer.BeginStore(Other.Blob.Length));
        bench.Link.Send(writer => writer.Arm(Request.Drive));
        Drive(bench.Link);
        Assert.True(bench.Link.Latest.IsArmed());
        Assert.Empty(bench.Files());
    }

    [Fact]
    public void A_full_map_replaces_another_with_neither_the_old_loop_nor_its_blob_left_on_the_heap()
    {
        Assert.InRange(Mapped.Value.Blob.Length, 30_000, Configuration.LargestBlobBytes);
        using StoreBench first = new(prepare: GiveRoomForAFullMap);
        int freeBytes = first.Link.RequireStatus().FreeHeapBytes;
        first.Store(Mapped.Value);
        Assert.InRange(freeBytes - first.Link.RequireStatus().FreeHeapBytes, 29_000, Configuration.LargestBlobBytes);

        WeakReference[] old = null;
        using StoreBench bench = new(first.Files(), GiveRoomForAFullMap);
        bench.Wire.Board.AfterStep += (_, loop) => old ??= [new(loop), new(loop.Pose), new(loop.Configuration.Map.Bytes)];
        bool[] isAlive = null;
        bench.Flash.BeforeStep = step =>
        {
            if (step == FlashStep.Read)
            {
                GC.Collect();
                isAlive = [.. old.Select(reference => reference.IsAlive)];
            }
        };
        bench.Store(OtherMapped.Value);
        Assert.Equal([false, false, false], isAlive);
        Assert.Equal(HashOf(OtherMapped.Value), StoreBench.HashAtBoot(bench.Files(), GiveRoomForAFullMap));
    }

    [Fact]
    public void A_room_that_will_not_fit_is_refused_before_it_is_sent()
    {
        using StoreBench bench = new(prepare: board => board.HeapBytes = 80 * 1024);
        Assert.Contains("will not fit", Assert.Throws<InputException>(() => bench.Store(Mapped.Value)).Message);
        Assert.Equal(Answer.NoRoom, bench.Link.Ask(writer => writer.BeginStore(Mapped.Value.Blob.Length)));
        Assert.Empty(bench.Files());
    }

    [Fact]
    public void A_refused_blob_leaves_the_old_one_running_even_if_that_had_to_be_read_again()
    {
        using StoreBench bench = new(prepare: GiveRoomForAFullMap);
        bench.Store(Mapped.Value);
        byte[] damaged = [.. Other.Blob];
        damaged[100] ^= 1;
        bench.SendPieces(damaged);
        Assert.Equal(Answer.BadConfiguration + (int)ConfigurationError.Damaged, bench.Switch());
        bench.SendPieces(FirmwareConfiguration.Of(Scenes.Default with { Filter = FilterMode.Off }).Blob);
        Assert.Equal(Answer.NotGuarded, bench.Switch());

        int corners = 0;
        bench.Wire.Board.AfterStep += (_, loop) => corners = loop.Configuration.Map.Corners;
        bench.Link.Arm(Request.Drive);
        Assert.Equal((HashOf(Mapped.Value), Mapped.Value.Configuration.Map.Corners), (bench.Link.Latest.Hash, corners));
        Assert.Equal(HashOf(Mapped.Value), StoreBench.HashAtBoot(bench.Files(), GiveRoomForAFullMap));
    }

    [Fact]
    public void A_large_upload_that_a_failed_store_cannot_bring_back_holds_fault_1()
    {
        using StoreBench bench = new(prepare: GiveRoomForAFullMap);
        bench.Link.Restart(RestartOptions.None, Mapped.Value);
        bench.SendPieces(new byte[64]);
        Assert.NotEqual(Answer.Done, bench.Switch());
        AssertHeldUntilMended(bench);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(100)]
    public void A_damaged_configuration_never_gives_way_to_the_flashed_zones(int bytesLeft)
    {
        using StoreBench first = new();
        first.Store(Other);
        using StoreBench bench = new(first.Files().ToDictionary(file => file.Key, file => file.Value[..bytesLeft]));
        Assert.Equal(0u, bench.Link.RequireStatus().KeptHash);
        AssertHeldUntilMended(bench);
    }

    [Fact]
    public void A_store_gets_through_a_bad_line()
    {
        using StoreBench bench = new();
        (bench.Wire.Uplink, bench.Wire.Downlink) = (Scenes.BadLine(1, 0.08), Scenes.BadLine(2, 0.08));
        bench.Store(Other);
        Assert.Equal(HashOf(Other), StoreBench.HashAtBoot(bench.Files()));
    }

    [Fact]
    public void A_delivery_follows_the_board_to_its_new_baud_rate()
    {
        // The delivery closes both benches, with their links.
        StoreBench before = new();
        before.Flash.BeforeStep = step =>
        {
            if (step == FlashStep.Delete)
            {
                before.Wire.Downlink = _ => [];
            }
        };
        List<int> rates = [];
        BoardLink Connect(int baud)
        {
            rates.Add(baud);
            return rates.Count == 1 ? before.Link : new StoreBench(before.Files()).Link;
        }

        using Delivery delivery = new(Other, Connect, oldBaud: 115_200, newBaud: 57_600);
        Assert.Equal(Delivered.Rebooted, delivery.Run(_ => { }));
        Assert.Equal([115_200, 57_600], rates);
    }

    [Fact]
    public void Firmware_that_ignores_the_new_messages_is_told_to_be_flashed()
    {
        using StoreBench bench = new();
        bench.Wire.Uplink = frame => BenchWire.TypeOf(frame) >= MessageType.Status ? [] : frame;
        Assert.Contains("Run cbf flash once", Assert.Throws<InputException>(() => bench.Store(Other)).Message);
    }

    [Fact]
    public void Random_stores_and_restarts_never_crash_the_firmware_or_leave_anything_but_a_whole_configuration()
    {
        using StoreBench bench = new();
        Random random = new(1);
        HashSet<uint> hashes = [];
        HashSet<Answer> answers = [];
        byte[] blob = Other.Blob;
        int offset = 0;
        for (int i = 0; i < 4000; i++)
        {
            int choice = random.Next(40);
            if (choice == 0 || offset > blob.Length + MessageWriter.UploadBytes)
            {
                blob = [.. (random.Next(2) == 0 ? Other : Flashed).Blob];
                blob[random.Next(blob.Length)] ^= (byte)(random.Next(3) / 2);
                offset = -MessageWriter.UploadBytes;
            }

            bench.Link.Send(writer => choice switch
            {
                1 => writer.Status(),
                2 => writer.BeginStore(random.Next(1 << 16)),
                3 => writer.Store(new byte[4 * random.Next(300)], 4 * random.Next(200)),
                4 => writer.Restart((RestartOptions)(random.Next(64) & ~(int)RestartOptions.Simulated)),
                _ when offset < 0 => writer.BeginStore(blob.Length),
                _ when offset < blob.Length => writer.Store(blob, offset),
                _ => writer.Restart(RestartOptions.UseStored),
            });
            offset += choice is >= 1 and <= 4 ? 0 : MessageWriter.UploadBytes;
            Assert.Equal(Fault.None, bench.Link.Next().Fault);
            hashes.Add(bench.Link.Latest.Hash);
            answers.Add(bench.Link.Latest.Answer);
        }

        Assert.Equal([HashOf(Flashed), HashOf(Other)], hashes);
        Assert.Superset(new HashSet<Answer> { Answer.BadValue, Answer.NoRoom, Answer.BadConfiguration + 1 }, answers);
        Assert.Equal(bench.Link.RequireStatus().KeptHash, StoreBench.HashAtBoot(bench.Files()));
    }

    private static uint HashOf(FirmwareConfiguration firmware) => firmware.Configuration.Hash;

    /// <summary>For one, but not for two.</summary>
    private static void GiveRoomForAFullMap(Board board) => board.HeapBytes = 100 * 1024;

    private static FirmwareConfiguration Ring(double radiusM)
    {
        const int Corners = 4000;
        Point Corner(int i) => new(radiusM * Math.Cos(i * Math.Tau / Corners), radiusM * Math.Sin(i * Math.Tau / Corners));
        Outline outline = new([[.. Enumerable.Range(0, Corners).Select(Corner)]], IsOutsideKeptOut: true);
        return FirmwareConfiguration.Of(Scenes.Default with { Outline = outline });
    }

    private static int CountSteps()
    {
        using StoreBench bench = new();
        int steps = 0;
        bench.Flash.BeforeStep = _ => steps++;
        bench.Store(Other);
        return steps;
    }

    /// <summary>All at either end, where the steps differ, and a few of the bytes between.</summary>
    private static IEnumerable<int> StepsToTry(int steps) =>
        Enumerable.Range(0, steps).Where(step => step < 8 || step >= steps - 8 || step % 97 == 0);

    private static void Drive(BoardLink link)
    {
        for (int i = 0; i < 20; i++)
        {
            link.Send(writer => writer.Velocity(0.3f, 0));
            link.Next();
        }
    }

    private static void AssertHeldUntilMended(StoreBench bench)
    {
        BoardLink link = bench.Link;
        link.ClearFault();
        bench.Wire.PressButton();
        bench.Wire.Idle(2);
        Assert.Equal((State.Faulted, Fault.BadConfiguration, 0u), (link.Next().State, link.Latest.Fault, link.Latest.Hash));
        Assert.Contains("cbf send", Assert.Throws<InputException>(() => link.Restart(RestartOptions.None)).Message);
        Assert.Contains("cbf send", Assert.Throws<InputException>(() => link.Arm(Request.TestMotors)).Message);

        Assert.True(bench.Store(Other));
        link.Arm(Request.Drive);
        Drive(link);
        Assert.InRange(bench.Wire.TruePose.XM, -0.85, -0.6);
    }
}

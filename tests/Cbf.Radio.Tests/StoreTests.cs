using Cbf.Core.Link;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Radio.Tests;

public class StoreTests
{
    private static readonly Scenario Empty = ScenarioFile.Default with { Obstacles = [] };
    private static readonly FirmwareConfiguration Rezoned = FirmwareConfiguration.Of(Empty);
    private static readonly FirmwareConfiguration Rewired =
        FirmwareConfiguration.Of(Empty with { Robot = Empty.Robot with { Signs = new() { Gyro = -1 } } });

    [Fact]
    public void Zones_and_signs_are_stored_over_a_poor_radio_and_the_host_finds_the_board_after_its_reboot()
    {
        for (int seed = 1; seed <= 20; seed++)
        {
            using RadioBench bench = new(ScenarioFile.Default with { Radio = RadioBench.Poor, Seed = seed });
            BoardLink link = bench.Link;
            Assert.False(link.Store(Rezoned, link.RequireStatus(), RestartOptions.None));
            Assert.Equal(Rezoned.Configuration.Hash, link.Latest.Hash);
            Assert.True(link.Store(Rewired, link.RequireStatus(), RestartOptions.None));
            Assert.Equal(Rewired.Blob, Assert.Single(bench.Robot.Board.Flash.Files).Value);
        }
    }
}

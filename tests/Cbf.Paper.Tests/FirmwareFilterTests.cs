using Cbf.Core.Safety;

namespace Cbf.Paper.Tests;

public class FirmwareFilterTests
{
    [Theory]
    [InlineData(1, 10)]
    [InlineData(0.002, 0.25)]
    public void The_hand_written_barrier_of_the_firmware_agrees_with_the_certified_model(double sigma, double rho)
    {
        string text = File.ReadAllText(Repository.PathOf("examples/models/unicycle.toml"))
            .Replace("sigma = 1", FormattableString.Invariant($"sigma = {sigma}"), StringComparison.Ordinal)
            .Replace("rho = 10", FormattableString.Invariant($"rho = {rho}"), StringComparison.Ordinal);
        ModelFilter model = new(ModelFile.Read(Files.TomlFile.Parse(text, "unicycle")));
        PolarBarrier firmware = new();
        Random random = new(1);
        double[] h = [0];
        for (int i = 0; i < 5000; i++)
        {
            // Right at the kink, rounding decides the side.
            double range = rho * (0.95 + (4 * random.NextDouble())), bearing = Math.Tau * random.NextDouble(), away = 3.141 * ((2 * random.NextDouble()) - 1);
            double[] x = [range * Math.Cos(bearing), range * Math.Sin(bearing), Math.IEEERemainder(bearing + away, Math.Tau)];

            model.Measure(x, h);
            firmware.Evaluate((float)x[0], (float)x[1], (float)x[2], (float)rho, (float)sigma);

            Assert.Equal(h[0], firmware.H, 2e-6 * rho);
            Assert.Equal(model.Gains[0], firmware.LgSpeed, 2e-6);
            Assert.Equal(model.Gains[1], firmware.LgTurn, 2e-6 * sigma / rho);
        }
    }

    [Fact]
    public void Between_two_discs_that_cannot_both_be_satisfied_the_violation_is_shared()
    {
        // The discs lie to either side, so turning towards one is turning away from the other.
        FirmwareFilter filter = new(Models.Tests.Examples.Load("unicycle"), [(0, 11), (0, -11)]);
        double[] input = new double[2];
        filter.Measure([0, 0, 0], new double[2]);

        Assert.False(filter.Apply([-1, -1], [0, 0.25], input));

        Assert.Equal(0, input[1], 1e-3);
    }
}

using Cbf.Files;
using Cbf.Margins;

namespace Cbf.Models.Tests;

[Trait("Tier", "quick")]
public class ModelFileTests
{
    private const string Good = """
        format = 1
        period_s = 0.1
        barrier = "x - wall"
        constraints = ["x^2 <= 4"]
        [parameters]
        wall = 1
        [definitions]
        push = "2 * u"
        [states]
        x = { rate = "push", range = [-2, 0.1], start = 0 }
        [inputs]
        u = [-1, 1]
        [nominal]
        u = "sin(t) - x"
        """;

    [Fact]
    public void Decimal_ranges_are_enclosed_and_what_is_left_out_has_its_default()
    {
        Model model = ModelFile.Read(TomlFile.Parse(Good, "cart.toml"));

        Assert.Equal(new Interval(-2, Math.BitIncrement(0.1)), model.System.States[0].Range);
        Assert.Equal(("cart", 1.0, 1.0, 300), (model.Name, model.System.Gamma, model.System.AlphaSlope, model.Periods));
    }

    [Theory]
    [InlineData("format = 1", "format = 3", 1, "newer")]
    [InlineData("period_s = 0.1", "perod_s = 0.1", 2, "Did you mean 'period_s'")]
    [InlineData("period_s = 0.1", "period_s = 0", 2, "period_s is 0")]
    [InlineData("period_s = 0.1", "period_s = nan", 2, "NaN")]
    [InlineData("format = 1", "gamma = 1.5", 1, "at most 1")]
    [InlineData("format = 1", "duration_s = 1e9", 1, "to 10000")]
    [InlineData("x - wall", "x - wal", 3, "character 5: unknown name 'wal'. Did you mean 'wall'")]
    [InlineData("x - wall", "x - push", 3, "depends on u")]
    [InlineData("x - wall", "max(x)", 3, "two arguments or more")]
    [InlineData("\"x - wall\"", "[]", 3, "barrier")]
    [InlineData("\"x - wall\"", "[\"x\", \"x +\"]", 3, "character 4")]
    [InlineData("format = 1", "safe_where = \"h > 1\"", 1, "must be \"h <= 0\" or \"h >= 0\"")]
    [InlineData("format = 1", "lift = [0]", 1, "above 0")]
    [InlineData("format = 1", "lift = [1, 1, 1, 1]", 1, "3")]
    [InlineData("[inputs]", "[disturbances]\nwall = [0, 1]\n[inputs]", 12, "used twice")]
    [InlineData("wall = 1", "wall = \"t\"", 6, "unknown name 't'")]
    [InlineData("x^2 <= 4", "x^2", 4, "exactly one of")]
    [InlineData("x^2 <= 4", "x^2 <= 4 +", 4, "character 11")]
    [InlineData("wall = 1", "wall = \"1 / 0\"", 6, "no finite value")]
    [InlineData("wall = 1", "pi = 3", 6, "cannot be a name")]
    [InlineData("wall = 1", "x = 1", 10, "used twice")]
    [InlineData("[-2, 0.1]", "[2, 0.1]", 10, "lower end must come first")]
    [InlineData("[-2, 0.1]", "[-2, 0,1]", 10, "two numbers")]
    [InlineData("[-2, 0.1]", "[-inf, 0.1]", 10, "infinite")]
    [InlineData("start = 0", "start = 3", 10, "outside its range")]
    [InlineData("u = \"sin", "v = \"sin", 14, "not an input")]
    [InlineData("sin(t) - x", "u", 14, "depends on u")]
    public void A_fault_is_reported_with_its_line_and_cause(string good, string bad, int line, string cause)
    {
        InputException fault = Assert.Throws<InputException>(() => ModelFile.Read(TomlFile.Parse(Good.Replace(good, bad, StringComparison.Ordinal), "cart.toml")));

        Assert.Equal(("cart.toml", line), (fault.File, fault.Line));
        Assert.Contains(cause, fault.Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void One_state_too_many_is_refused()
    {
        string states = string.Concat(Enumerable.Range(0, SampledSystem.MaxStates).Select(i => $"\nx{i} = {{ rate = 0, range = [0, 1] }}"));

        InputException fault = Assert.Throws<InputException>(() => ModelFile.Read(TomlFile.Parse(Good.Replace("[states]", "[states]" + states, StringComparison.Ordinal), "cart.toml")));

        Assert.Contains("the limit is 16", fault.Cause, StringComparison.Ordinal);
    }
}

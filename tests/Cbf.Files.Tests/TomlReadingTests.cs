namespace Cbf.Files.Tests;

[Trait("Tier", "quick")]
public class TomlReadingTests
{
    [Theory]
    [InlineData("[body]\nradius_m = 1")]
    [InlineData("[BODY]\r\nRadius_M = 1.0")]
    [InlineData("body.radius_m = 1e0")]
    [InlineData("body = { 'radius_m' = +1 }")]
    [InlineData("format = 1.0\n[ \"body\" ] # a note\n\n\tradius_m=0x1")]
    public void Every_spelling_of_a_value_reads_the_same(string text) => Assert.Equal(1, Radius(text));

    [Theory]
    [InlineData("[body]\nradius = 1", 2, "unknown key 'radius' in body. Did you mean 'radius_m'?")]
    [InlineData("[body]\n\nraduis_m = 1", 3, "Did you mean 'radius_m'?")]
    [InlineData("[body]\nradius_mm = 70", 2, "Convert the value too")]
    [InlineData("[body]\ncolour = 1", 2, "Expected one of: radius_m.")]
    [InlineData("[bdoy]\nradius_m = 1", 1, "Did you mean 'body'?")]
    [InlineData("[body]\nradius_m = 1\nname = 'x'", 3, "belongs at the top")]
    [InlineData("\n[body]", 2, "'radius_m' is missing in body")]
    [InlineData("[body]\nradius_m = 1\nRADIUS_M = 2", 3, "given twice")]
    [InlineData("[body]\nradius_m = 1\nradius_m = 2", 3, "given twice")]
    [InlineData("[body]\nradius_m = 1\n[body]", 3, "given twice")]
    [InlineData("body = { radius_m = 1, radius_m = 2 }", 1, "given twice")]
    [InlineData("[[body]]\nradius_m = 1", 1, "single brackets")]
    [InlineData("[body]\nradius_m = -1", 2, "body.radius_m is -1, but it must be above 0 and at most 2.")]
    [InlineData("[body]\nradius_m = 0", 2, "above 0")]
    [InlineData("[body]\nradius_m = nan", 2, "NaN")]
    [InlineData("[body]\nradius_m = -inf", 2, "infinite")]
    [InlineData("[body]\nradius_m = 70", 2, "Is it in millimetres, centimetres or inches? This key takes metres.")]
    [InlineData("[body]\nradius_m = \"0,07\"", 2, "is '\"0,07\"', but it must be a number")]
    [InlineData("[body]\nradius_m = 0,07", 2, "point, not a comma")]
    [InlineData("[body]\nradius_m = .07", 2, "digit on both sides")]
    [InlineData("[body]\nradius_m = 70 mm", 2, "number alone")]
    [InlineData("[body]\nradius_m = \u22120.07", 2, "plain hyphen")]
    [InlineData("[body]\nradius_m =\n", 2, "value is missing")]
    [InlineData("name = “a”", 1, "straight quotes")]
    [InlineData("name = \"C:\\Users\\me\"", 1, "backslash")]
    [InlineData("name = robot", 1, "between double quotes")]
    [InlineData("new_key = 1\nformat = 2", 2, "format 2, which is newer")]
    [InlineData("format = 1.5", 1, "whole number")]
    public void A_slip_is_refused_with_its_line_and_cause(string text, int line, string cause)
    {
        InputException error = Assert.Throws<InputException>(() => Radius(text));

        Assert.Contains(cause, error.Cause);
        Assert.Equal(("my.toml", line), (error.File, error.Line));
    }

    [Theory]
    [InlineData("heading_rad", 90, 7, "degrees? This key takes radians: 1.5708.")]
    [InlineData("period_s", 50, 1, "milliseconds? This key takes seconds: 0.05.")]
    [InlineData("speed_m_s", 400, 5, "millimetres per second")]
    [InlineData("dead_band", 6, 0.5, "per cent? This key takes a fraction: 0.06.")]
    [InlineData("drift_per_m", 2, 0.5, "per cent? This key takes a fraction: 0.02.")]
    public void A_value_in_another_unit_is_questioned(string key, int value, double largest, string question)
    {
        List<InputWarning> warnings = [];
        TomlValue given = TomlFile.Parse($"\n{key} = {value}", "my.toml", warnings.Add).Root(1, key)[key];

        Assert.Contains(question, Assert.Throws<InputException>(() => given.AsNumber(Allowed.Between(0, largest))).Cause);
        Assert.Equal(value, given.AsNumber(Allowed.Any.UsuallyWithin(largest)));
        Assert.Equal(2, Assert.Single(warnings).Line);
    }

    [Fact]
    public void Items_of_lists_know_their_own_lines()
    {
        TomlTable root = TomlFile.Parse("points = [\n[1, 2],\n[0,5, 1,5],\n]\n[[disc]]\n[disc.at]\nx = 1\n[[disc]]\nat.x = 2", "my.toml").Root(1, "points", "disc");

        Assert.Equal((1.0, 2.0), root["points"].AsArray()[0].AsPair());
        Assert.Matches("line 3.*not a comma", Assert.Throws<InputException>(() => root["points"].AsArray()[1].AsPair()).Message);
        Assert.Equal([1.0, 2.0], root["disc"].AsArray().Select(disc => disc.AsTable("at")["at"].AsTable("x")["x"].AsNumber()));
        Assert.Equal(8, Assert.Throws<InputException>(() => root["disc"].AsArray(most: 1)).Line);
    }

    [Fact]
    public void Keys_that_the_user_chooses_keep_their_order_and_case() =>
        Assert.Equal(["r", "R", "a"], TomlFile.Parse("[states]\nr = 1\nR = 2\na = 3", "my.toml").Root(1, "states")["states"].AsEntries().Select(entry => entry.Key));

    [Fact]
    public void A_choice_matches_in_any_case_and_a_near_one_is_suggested()
    {
        TomlTable root = TomlFile.Parse("a = 'FRIDAY'\nb = 'fridya'", "my.toml").Root(1, "a", "b");

        Assert.Equal(DayOfWeek.Friday, root["a"].AsChoice<DayOfWeek>());
        Assert.Contains("Did you mean 'friday'?", Assert.Throws<InputException>(() => root["b"].AsChoice<DayOfWeek>()).Cause);
    }

    [Theory]
    [InlineData("a = ", "[")]
    [InlineData("a = ", "{a=")]
    [InlineData("a", ".a")]
    [InlineData("", "x\n")]
    public void Endless_nesting_or_nonsense_is_refused(string start, string repeated) =>
        Assert.Throws<InputException>(() => Radius(start + string.Concat(Enumerable.Repeat(repeated, 100_000 / repeated.Length)) + " = 1"));

    [Fact]
    public void Damaged_text_is_read_or_refused_and_never_crashes()
    {
        const string Text = "format = 1\nname = \"a\\tb\" # c\n[body]\nradius_m = 0.5\n[[d]]\ne = [[1, 2.5], { f.g = 'h' }, 1979-05-27, true]\n[d.i]\n";
        Random random = new(1);
        int refused = 0;
        for (int trial = 0; trial < 5000; trial++)
        {
            char[] damaged = Text.ToCharArray();
            for (int i = random.Next(3); i >= 0; i--)
            {
                damaged[random.Next(damaged.Length)] = Text[random.Next(Text.Length)];
            }

            refused += Record.Exception(() => TomlFile.Parse(new string(damaged), "my.toml")) switch
            {
                null => 0,
                InputException => 1,
                { } crash => throw new InvalidOperationException(new string(damaged), crash),
            };
        }

        Assert.InRange(refused, 1000, 4999);
    }

    [Fact]
    public void Literals_read_back_exactly()
    {
        Random random = new(1);
        foreach (double number in Enumerable.Range(0, 2000).Select(_ => BitConverter.Int64BitsToDouble(random.NextInt64(long.MinValue, long.MaxValue))).Where(double.IsFinite))
        {
            string text = random.GetString("a \"'\\#\0\n\t\u007F\u0085ü\u202E", 8) + "😀";
            TomlTable root = TomlFile.Parse($"a = {TomlLiteral.Of(number)}\nb = {TomlLiteral.Of(text)}", "my.toml").Root(1, "a", "b");
            Assert.Equal((number, text), (root["a"].AsNumber(), root["b"].AsString()));
        }
    }

    private static double Radius(string text) => TomlFile.Parse(text, "my.toml").Root(1, "name", "body")["body"].AsTable("radius_m")["radius_m"].AsNumber(Allowed.Above(0, 2));
}

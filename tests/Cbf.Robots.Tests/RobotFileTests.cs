using Cbf.Files;

namespace Cbf.Robots.Tests;

[Trait("Tier", "quick")]
public class RobotFileTests
{
    [Fact]
    public void A_guess_that_is_replaced_is_marked_as_measured() => Assert.Equal(
        "[body]\na = 2.5  # measured: one\nb = 1    # guess: two\n",
        TomlUpdate.Apply("[body]\na = 1    # guess: one\nb = 1    # guess: two\n", [new("body", "a", "2.5")]));

    [Fact]
    public void The_reference_robot_has_the_values_in_its_file()
    {
        RobotSpec robot = RobotFile.Reference;

        Assert.Equal(new BodySpec { RadiusM = 0.07, TrackWidthM = 0.1, WheelDiameterM = new(0.043, 0.043), EncoderCountsPerTurn = 700 }, robot.Body);
        Assert.Equal(new LoopSpec { PeriodS = 0.05, LongestHoldS = 0.08, LongestLatencyS = 0.02 }, robot.Loop);
        Assert.Equal((new MotorPins(23, 18, 19), new EncoderPins(34, 35), new LinkPins(32, 33)), (robot.Pins.RightMotor, robot.Pins.LeftEncoder, robot.Pins.Link));
    }

    [SkippableFact]
    public void The_examples_equal_the_specified_formats()
    {
        Assert.Equal(RobotFile.Reference, RobotFile.Load(Repository.Shared("formats/robot.toml")));
        Assert.Equal(ScenarioFile.ToText(ScenarioFile.Default), ScenarioFile.ToText(ScenarioFile.Load(Repository.Shared("formats/scenario.toml"))));
    }

    [Theory]
    [MemberData(nameof(Encodings.Names), MemberType = typeof(Encodings))]
    public void A_file_saved_on_Windows_in_capitals_is_the_same_robot(string encoding)
    {
        using ScratchFolder folder = new();
        string text = "# Größe\n" + Examples.RobotText.ToUpperInvariant().Replace("\"REFERENCE\"", "\"reference\"").Replace("3.0", "3").Replace("700", "700.0");
        File.WriteAllBytes(folder.PathOf("a"), Encodings.Encode(text.ReplaceLineEndings("\r\n"), encoding));

        Assert.Equal(RobotFile.Reference, RobotFile.Load(folder.PathOf("a"), warning => Assert.Fail(warning.Cause)));
    }

    [Theory]
    [InlineData("format = 1", "format = 2", "newer")]
    [InlineData("mismatch =", "missmatch =", "unknown key 'missmatch' in motors. Did you mean 'mismatch'?")]
    [InlineData("radius_m = 0.07", "radius_m = -0.07", "body.radius_m is -0.07")]
    [InlineData("radius_m = 0.07", "radius_m = nan", "NaN")]
    [InlineData("radius_m = 0.07", "radius_m = 0.04", "half the track width")]
    [InlineData("\"reference\"", "\"a\"\nfloor.bump_m = 0.008", "a third of the wheel's radius")]
    [InlineData("\"reference\"", "\"a\"\nfloor.rug_share = 2", "per cent")]
    [InlineData("[motors]", "[motors]\npack_drop = 0.6", "from 0 to 0.5")]
    [InlineData("[body]", "[body]\nmass_offset_m = -0.02", "ahead or behind")]
    [InlineData("= 0.043", "= [0.043, 43]", "millimetres")]
    [InlineData("= 3.0", "= 170", "degrees per second")]
    [InlineData("= 0.12", "= 12", "per cent")]
    [InlineData("[-0.15, 0.40]", "[0.1, 0.4]", "both stop and drive")]
    [InlineData("[0.09, 0.15]", "[0.15, 0.09]", "lower end must come first")]
    [InlineData("period_s = 0.05", "period_s = 0.055", "multiple of 10 ms")]
    [InlineData("period_s = 0.05", "period_s = 1e-12", "multiple of 10 ms")]
    [InlineData("period_s = 0.05", "period_s = 50", "milliseconds")]
    [InlineData("hold_s = 0.08", "hold_s = 0.069", "period_s plus longest_latency_s")]
    [InlineData("latency_s = 0.02", "latency_s = 0.06", "at most 0.05")]
    [InlineData("[loop]", "[loop]\nshortest_hold_s = 0.09", "from 0.05 to 0.08")]
    [InlineData("initial_error_m = 0.0", "initial_error_m = 0.15", "less than largest_error_m")]
    [InlineData("\"reference\"", "\"a\"\nsigns.gyro = 0", "1 or -1")]
    [InlineData("pwm = 25", "pwm = 12", "strapping")]
    [InlineData("pwm = 25", "pwm = 34", "input only")]
    [InlineData("in1 = 26", "in1 = 14", "JTAG")]
    [InlineData("heartbeat = 4", "heartbeat = 16", "PSRAM")]
    [InlineData("[34, 35]", "[34, 2]", "strapping")]
    [InlineData("sda = 21", "sda = 6", "flash")]
    [InlineData("tx = 32", "tx = 1", "USB")]
    [InlineData("rx = 33", "rx = 24", "does not exist")]
    [InlineData("rx = 33", "rx = 25", "already used by pins.left_motor.pwm")]
    [InlineData("[pins]", "[pins]\nled = 4", "already used by pins.heartbeat")]
    public void A_bad_robot_is_refused_with_its_line_and_cause(string old, string replacement, string cause) =>
        Edited.From(Examples.RobotText, old, replacement).AssertRefused(RobotFile.Read, cause);

    [Fact]
    public void Every_period_in_whole_ticks_is_accepted_with_the_shortest_hold_that_fits()
    {
        for (int ticks = 2; ticks <= 50; ticks++)
        {
            string text = TomlUpdate.Apply(Examples.RobotText, [new("loop", "period_s", $"0.{ticks:00}"), new("loop", "longest_hold_s", $"0.{ticks + 2:00}")]);
            Assert.Equal(ticks / 100.0, RobotFile.Read(TomlFile.Parse(text, "my.toml")).Loop.PeriodS);
        }
    }
}

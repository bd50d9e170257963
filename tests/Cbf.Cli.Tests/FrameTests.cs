using System.CommandLine;
using System.Text.Json;
using Cbf.Files;

namespace Cbf.Cli.Tests;

[Trait("Tier", "quick")]
public class FrameTests
{
    [Fact]
    public void Json_is_one_object_in_snake_case_with_null_for_what_is_not_finite()
    {
        CliRun run = Probe(cli =>
        {
            cli.Line("text");
            cli.Table(["a"], [["b"]]);
            cli.Warn(new InputWarning("robot.toml", 3, "odd."));
            cli.Result = new { SpeedMS = 0.25, Nu3g = double.PositiveInfinity, Single = float.NaN, Status = ExitStatus.CheckFailed };
            return cli.Verdict(false, "hit");
        }, "--json").Expect(1);

        Assert.Equal("""{"speed_m_s":0.25,"nu3g":null,"single":null,"status":"check_failed","warnings":["robot.toml, line 3: odd."]}""", JsonSerializer.Serialize(run.Json));
        Assert.Equal("warning: robot.toml, line 3: odd.\n", run.Error);
    }

    [Fact]
    public void Bad_input_exits_with_2_and_names_file_line_and_cause_in_text_and_json()
    {
        CliRun run = Probe(_ => throw new AggregateException(new InputException("a b.toml", 7, "too big.")), "--json").Expect(2);

        Assert.Equal("error: a b.toml, line 7: too big.\n", run.Error);
        Assert.Equal("""{"error":{"message":"a b.toml, line 7: too big.","file":"a b.toml","line":7,"cause":"too big."}}""", JsonSerializer.Serialize(run.Json));
    }

    [Theory]
    [InlineData("--sed 3", "unknown option '--sed'. Did you mean '--seed'?")]
    [InlineData("--seed x", "--seed is 'x', but it must be a whole number")]
    [InlineData("--seed", "--seed")]
    [InlineData("--json=true", "takes no value")]
    [InlineData("one two", "unexpected argument 'two'")]
    public void A_usage_error_exits_with_2(string args, string message)
    {
        CliRun run = Probe(_ => ExitStatus.Done, ["--json", .. args.Split(' ')]).Expect(2);

        Assert.Contains(message, run.Json.GetProperty("error").GetProperty("message").GetString());
    }

    [Fact]
    public void A_missing_or_misspelt_command_exits_with_2()
    {
        Assert.Contains("Examples:", CliRun.Of().Expect(2).Output);
        Assert.Contains("Did you mean 'calibrate'?", CliRun.Of("calibarte").Expect(2).Error);
        Assert.Contains("needs one of", CliRun.Of("calibrate").Expect(2).Error);
    }

    [Fact]
    public void Names_stay_text_in_lines_and_tables()
    {
        const string Name = "[red]x[/]\e[2J";
        CliRun run = Probe(cli =>
        {
            cli.Line(Name);
            cli.Table([Name], [[Name]]);
            return cli.WithProgress(Name, _ => cli.Verdict(true, Name));
        }).Expect(0);

        Assert.Equal(4, run.Output.Split(@"[red]x[/]\u001B[2J").Length - 1);
        Assert.DoesNotContain('\e', run.Output);
        Assert.Empty(run.Error);
    }

    [Fact]
    public void Out_and_seed_have_defaults()
    {
        static ExitStatus Echo(Invocation cli) => cli.Verdict(true, $"{cli.OutFolder} {cli.Seed} {0.5}");

        Assert.Equal("cbf-out 1 0.5\n", Probe(Echo).Output);
        Assert.Equal("@a b -7 0.5\n", Probe(Echo, "--out", "@a b", "--seed", "-7").Output);
    }

    [Fact]
    public void An_interrupted_command_leaves_no_file()
    {
        using ScratchFolder folder = new();
        ProbeCommand command = new(cli =>
        {
            using CsvWriter csv = CsvWriter.Create(folder.PathOf("trace.csv"), "t_s");
            csv.Row(1);
            cli.Cancellation.ThrowIfCancellationRequested();
            csv.Commit();
            return ExitStatus.Done;
        });

        CliRun.Of(["probe"], commands: [command], cancellation: new CancellationToken(canceled: true)).Expect(130);
        Assert.Empty(Directory.GetFileSystemEntries(folder.Root));
    }

    [Fact]
    public void A_defect_is_not_mistaken_for_a_verdict() =>
        Assert.Contains("InvalidOperationException", Probe(_ => throw new InvalidOperationException()).Expect(70).Error);

    [Fact]
    public void Every_command_has_help_with_examples_of_itself() => Assert.All(CommandLine.FindCommands(), command =>
        Assert.Matches($"(?s)Usage:\n  cbf {command.CommandPath}.*Examples:\n.*cbf {command.CommandPath}", CliRun.Of([.. command.CommandPath.Split(' '), "--help"]).Expect(0).Output));

    [Fact]
    public void The_version_is_three_numbers() => Assert.Matches(@"^\d+\.\d+\.\d+\n$", CliRun.Of("--version").Expect(0).Output);

    private static CliRun Probe(Func<Invocation, ExitStatus> run, params string[] args) => CliRun.Of(["probe", .. args], commands: [new ProbeCommand(run)]);

    private sealed class ProbeCommand : CbfCommand
    {
        private readonly Func<Invocation, ExitStatus> run;

        public ProbeCommand(Func<Invocation, ExitStatus> run)
            : base("probe", "Runs a test's code.")
        {
            this.run = run;
            Add(new Argument<string>("file") { Arity = ArgumentArity.ZeroOrOne });
            AddOutOption();
            AddSeedOption();
        }

        public override ExitStatus Run(Invocation cli) => run(cli);
    }
}

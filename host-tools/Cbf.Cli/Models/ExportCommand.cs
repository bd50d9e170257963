using System.CommandLine;
using Cbf.Files;
using Cbf.Margins;
using Cbf.Paper;

namespace Cbf.Cli;

internal sealed class ExportCommand : CbfCommand
{
    private readonly Argument<string> file = new("model") { Description = "A model file." };
    private readonly Option<Language> language = new("--language") { Description = "C99 or Python 3. [default: c]", HelpName = "c|python" };
    private readonly Option<double?> timeLimit = ModelOptions.TimeLimit();
    private readonly Option<bool> requireFeasible = ModelOptions.RequireFeasible();

    private readonly Option<string> name = new("--name")
    {
        Description = "The file and its function are called NAME_filter, so that one program can hold several.",
        HelpName = "NAME",
        DefaultValueFactory = _ => "cbf",
    };

    public ExportCommand()
        : base(
            "export",
            "Write a model's certified filter as one C or Python file with no dependencies.",
            "cbf export model.toml",
            "cbf export model.toml --language python --out src",
            "cbf export model.toml --name arm --require-feasible")
    {
        Add(file);
        Add(language);
        Add(name);
        Add(timeLimit);
        Add(requireFeasible);
        AddOutOption();
    }

    private enum Language
    {
        C,
        Python,
    }

    public override ExitStatus Run(Invocation cli)
    {
        string prefix = cli.Get(name) is { } given && FilterSource.IsPrefix(given)
            ? given
            : throw new InputException("--name takes up to 24 small letters, digits and _, with a letter first.");
        Dialect dialect = cli.Get(language) switch
        {
            Language.C => Dialect.C,
            Language.Python => Dialect.Python,
            _ => throw new InputException("--language must be c or python."),
        };
        SearchOptions options = ModelOptions.ForFilter(cli.Get(timeLimit));
        Model model = ReadModel(cli);

        cli.Status("Certifying nu3g");
        ModelCertificate certificate = ModelCertificate.Of(model, options, cli.Cancellation);
        Bound largest = certificate.Largest(one => one.Controller(Margin.Nu3));
        FeasibilityOutcome feasibility = FeasibilityOutcome.Of(cli, certificate, options);
        bool lacksProof = cli.Get(requireFeasible) && !feasibility.IsProved;
        string? refusal = largest switch
        {
            { IsFinite: false } => $"nu3g has no bound: {largest.Reason}",
            _ when lacksProof => "it is not proved that the condition can always be met",
            _ => null,
        };
        string? path = refusal is null ? cli.OutPath($"{prefix}_filter.{dialect.Extension}") : null;
        if (path is not null)
        {
            double[] margins = [.. certificate.Margins.Select(one => one.Controller(Margin.Nu3).Upper)];
            AtomicFile.WriteText(path, FilterSource.Write(model, margins, dialect, prefix, About(model, margins, feasibility)));
        }

        cli.Result = new
        {
            model.Name,
            SafeWhere = ModelText.SafeWhere(model),
            Nu3g = largest.Upper,
            Feasibility = feasibility.Fields(),
            File = path,
            Reason = refusal,
        };
        ModelText.Scope(model).ForEach(cli.Line);
        feasibility.Lines().ForEach(cli.Line);
        return path is null
            ? cli.Verdict(false, $"Nothing was written, as {refusal}.")
            : cli.Verdict(true, $"Wrote {path}, with nu3g at most {Figures.Upper(largest)}.{feasibility.Caveat}");
    }

    private static IEnumerable<string> About(Model model, double[] margins, FeasibilityOutcome feasibility) =>
    [
        $"Model: {model.Name}",
        $"The period is {model.System.Period} s, gamma is {model.System.Gamma}, and nu3g is {string.Join(", ", margins)}.",
        ModelText.SafeSide(model),
        .. ModelText.Assumptions(model),
        .. feasibility.Lines(),
        "",
        .. model.OwnStates.Select((state, i) => $"state[{i}] is {state.Name}, from {state.Range.Lo:G12} to {state.Range.Hi:G12}"),
        .. model.Limits.Select((limit, i) => $"input[{i}] is {model.System.Inputs[i].Name}, from {limit.Lo} to {limit.Hi}"),
        model.HasClock ? "t is the time in seconds" : "t is not used",
    ];

    private Model ReadModel(Invocation cli)
    {
        TomlFile toml = TomlFile.Load(cli.Get(file)!, cli.Warn);
        Model model = ModelFile.IsModel(toml)
            ? ModelFile.Read(toml)
            : throw new InputException(toml.Name, null, "this is no model file: it has no barrier and no states. For a robot, use cbf flash.");
        ModelText.WarnOfStart(cli, toml.Name, model);
        return model;
    }
}

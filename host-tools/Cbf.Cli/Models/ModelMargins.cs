using System.CommandLine;
using Cbf.Files;
using Cbf.Margins;
using Cbf.Paper;

namespace Cbf.Cli;

/// <summary><c>cbf margins</c> on a model file.</summary>
internal sealed class ModelMargins
{
    private readonly Option<double?> physicalMargin = new("--physical-margin")
    {
        Description = "For a model: also find the longest period whose physical margin is at most this. For nu3g, unless --only names others.",
        HelpName = "DELTA",
    };

    private readonly Option<string?> outFolder = new("--out", "-o")
    {
        Description = "For a model: write feasibility.html to this folder, with a plot of where the condition can be met.",
        HelpName = "DIR",
    };

    private readonly Option<double?> timeLimit = ModelOptions.TimeLimit();
    private readonly Option<bool> requireFeasible = ModelOptions.RequireFeasible();

    public ModelMargins(CbfCommand command)
    {
        command.Add(physicalMargin);
        command.Add(timeLimit);
        command.Add(requireFeasible);
        command.Add(outFolder);
    }

    /// <summary>For the robot's half, which has no use for these options.</summary>
    public void RefuseOptions(Invocation cli) => ModelOptions.Refuse(cli, physicalMargin, timeLimit, requireFeasible, outFolder);

    /// <param name="cli">The run.</param>
    /// <param name="file">A file for which <see cref="ModelFile.IsModel"/> holds.</param>
    /// <param name="only">The words given to --only, with commas or without. Null or empty for all.</param>
    /// <param name="tolerance">Null for the default.</param>
    public ExitStatus Run(Invocation cli, TomlFile file, IReadOnlyList<string>? only, double? tolerance)
    {
        double? limit = cli.Get(physicalMargin);
        if (limit is not (null or (> 0 and < double.MaxValue)))
        {
            throw new InputException("--physical-margin must be above 0.");
        }

        Margin[] all = Enum.GetValues<Margin>();
        IReadOnlyList<Margin> wanted = ModelOptions.Choose("--only", only, all, NameOf) ?? (limit is null ? all : [Margin.Nu3]);
        SearchOptions options = ModelOptions.Search(tolerance, cli.Get(timeLimit));
        Model model = ModelFile.Read(file);
        ModelText.WarnOfStart(cli, file.Name, model);

        ModelCertificate certificate = ModelCertificate.Of(model, options, cli.Cancellation);
        Row[] rows = [.. wanted.Select(margin =>
        {
            cli.Status($"Certifying {NameOf(margin)}");
            return RowOf(margin, certificate.Largest) with
            {
                Longest = limit is { } delta ? certificate.LongestPeriod(margin, delta, options, cli.Cancellation) : null,
            };
        })];
        bool checksFeasibility = wanted.Contains(Margin.Nu3) || cli.Get(requireFeasible) || cli.IsGiven(outFolder);
        FeasibilityOutcome? feasibility = checksFeasibility ? FeasibilityOutcome.Of(cli, certificate, options) : null;
        string? reportPath = cli.IsGiven(outFolder) ? feasibility!.Save(cli.OutPath("feasibility.html")) : null;
        Dictionary<string, Bound> constants = Constants(certificate, wanted);
        Row[][] byBarrier = [.. certificate.Margins.Select(one => wanted.Select(margin => RowOf(margin, bound => bound(one))).ToArray())];

        cli.Result = new
        {
            model.Name,
            PeriodS = model.System.Period,
            SafeWhere = ModelText.SafeWhere(model),
            Tolerance = options.RelativeTolerance,
            AssumedConfined = ModelText.Confined(model),
            Margins = Fields(rows, options),
            Constants = constants.ToDictionary(pair => pair.Key, pair => Figures.Fields(pair.Value)),
            Barriers = model.Barriers.Zip(byBarrier, (barrier, own) => new { barrier.Number, barrier.Lifts, Margins = Fields(own, options) }),
            Feasibility = feasibility?.Fields(),
            Report = reportPath,
        };
        Print(cli, model, byBarrier, constants);
        Explain(cli, rows, options, limit);
        feasibility?.Lines().ForEach(cli.Line);
        if (reportPath is not null || feasibility is { HasFailed: true })
        {
            cli.Line(reportPath is null ? "For a plot of where it fails, add --out DIR." : $"Wrote {reportPath}.");
        }

        return Conclude(cli, rows, feasibility, cli.Get(requireFeasible));
    }

    private static string NameOf(Margin margin) => Condition.Global(margin).MarginName;

    private static string Names(IEnumerable<Row> some) => string.Join(", ", some.Select(row => NameOf(row.Margin)));

    /// <param name="margin">The margin.</param>
    /// <param name="find">Gives a bound: of one barrier, or the largest.</param>
    private static Row RowOf(Margin margin, Func<Func<GlobalMargins, Bound>, Bound> find) =>
        new(margin, find(one => one.Controller(margin)), find(one => one.Physical(margin)), find(one => one.PhysicalInfimum(margin)));

    private static Dictionary<string, Bound> Constants(ModelCertificate certificate, IReadOnlyList<Margin> wanted)
    {
        Dictionary<string, Bound> constants = [];
        if (wanted.Contains(Margin.Nu0) || wanted.Contains(Margin.Nu1))
        {
            constants["l_h"] = certificate.Largest(one => one.Lipschitz.Barrier);
            constants["l_lfh"] = certificate.Largest(one => one.Lipschitz.Drift);
            constants["l_lgh"] = certificate.Largest(one => one.Lipschitz.Gain);
            constants["delta"] = certificate.Largest(one => one.Lipschitz.Speed);
        }

        if (wanted.Contains(Margin.Nu3))
        {
            constants["eta"] = certificate.Largest(one => one.Eta);
        }

        if (wanted.Contains(Margin.Nu3OnBand))
        {
            constants["eta_band"] = certificate.Largest(one => one.EtaOnBand);
            constants["band_depth"] = certificate.Largest(one => one.BandDepth);
        }

        return constants;
    }

    private static Dictionary<string, object> Fields(Row[] rows, SearchOptions options) =>
        rows.ToDictionary(row => NameOf(row.Margin), row => Fields(row, options));

    private static object Fields(Row row, SearchOptions options) => new
    {
        Figures.Fields(row.Controller).Lower,
        row.Controller.Upper,
        row.Controller.Reason,
        WithinTolerance = row.Controller.IsWithin(options),
        AttainedAt = row.Controller.Point,
        Physical = Figures.Fields(row.Physical),
        PhysicalInfimum = Figures.Fields(row.Infimum),
        LongestPeriodS = row.Longest?.Seconds,
    };

    private static void Print(Invocation cli, Model model, Row[][] byBarrier, Dictionary<string, Bound> constants)
    {
        string[] Cells(int barrier, Row row) =>
        [
            byBarrier.Length == 1 ? NameOf(row.Margin) : $"{NameOf(row.Margin)} of barrier {model.Barriers[barrier].Number}",
            Figures.Lower(row.Controller),
            Figures.Upper(row.Controller),
            Figures.Upper(row.Physical),
            Figures.Upper(row.Infimum),
        ];

        cli.Line($"Model \"{model.Name}\", period {model.System.Period} s. The upper bounds are certified, and the lower ones attained.");
        ModelText.Scope(model).ForEach(cli.Line);
        cli.Table(
            ["margin", "lower", "upper", "physical margin", "its infimum"],
            byBarrier.SelectMany((rows, barrier) => rows.Select(row => Cells(barrier, row))));
        foreach ((string name, Bound bound) in constants.Where(pair => pair.Value.IsFinite))
        {
            string place = name == "eta" && bound.Point is { } point ? $", attained at {ModelText.Near(point)}" : "";
            cli.Line($"{(byBarrier.Length == 1 ? "" : "largest ")}{name}: {Figures.Range(bound)}{place}");
        }
    }

    private static void Explain(Invocation cli, Row[] rows, SearchOptions options, double? limit)
    {
        foreach (Row row in rows.Where(row => row.Longest is not null))
        {
            cli.Line(row.Longest!.Seconds is { } period
                ? $"Longest period for a physical margin of {limit} under {NameOf(row.Margin)}: {period} s, "
                    + $"where it is at most {Figures.Upper(row.Longest.Physical)}."
                : $"No period gives a physical margin of {limit} under {NameOf(row.Margin)}: {row.Longest.Physical.Reason}.");
        }

        Row[] bounded = [.. rows.Where(row => row.Controller.IsFinite)];
        Row[] wide = [.. bounded.Where(row => !row.Controller.IsWithin(options))];
        if (wide.Length > 0)
        {
            cli.Line($"Wider than the tolerance, and still valid: {Names(wide)}.");
        }

        foreach (IGrouping<string?, Row> group in rows.Except(bounded).GroupBy(row => row.Controller.Reason))
        {
            cli.Line($"No bound on {Names(group)}: {group.Key}.");
        }
    }

    private static ExitStatus Conclude(Invocation cli, Row[] rows, FeasibilityOutcome? feasibility, bool mustBeFeasible)
    {
        Row[] bounded = [.. rows.Where(row => row.Controller.IsFinite)];
        bool held = bounded.Length == rows.Length && rows.All(row => row.Longest is not { Seconds: null });
        string lead = bounded.Length == rows.Length ? "Certified:" : "Certified only";
        string certified = bounded.Length == 0 ? "Nothing is certified." : $"{lead} {Names(bounded)}.";
        return cli.Verdict(held && (!mustBeFeasible || feasibility!.IsProved), certified + feasibility?.Caveat);
    }

    private sealed record Row(Margin Margin, Bound Controller, Bound Physical, Bound Infimum)
    {
        public LongestPeriod? Longest { get; init; }
    }
}

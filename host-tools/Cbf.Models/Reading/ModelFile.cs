using Cbf.Files;
using Cbf.Margins;

namespace Cbf.Paper;

/// <summary>Reads model files, whose format docs/models.md describes.</summary>
public static class ModelFile
{
    public const int MaxPeriods = 100_000;

    private const int NewestFormat = 2;
    private const int DefaultPeriods = 300;
    private const int MaxNames = 200;
    private const int MaxConstraints = 16;

    // Derivatives multiply a formula's size, and each box of a search costs all of it.
    private const int MaxOperations = 2000;

    private static readonly string[] Keys =
    [
        "name", "period_s", "gamma", "alpha_slope", "barrier", "safe_where", "lift", "constraints", "duration_s",
        "parameters", "definitions", "states", "inputs", "disturbances", "nominal",
    ];

    /// <summary>Tells a model from a robot or a scenario. One that lacks its barrier still counts, so that the error names that.</summary>
    public static bool IsModel(TomlFile file) => file.Has("barrier") || file.Has("states");

    public static Model Read(TomlFile file)
    {
        TomlTable root = file.Root(NewestFormat, Keys);
        FormulaScope scope = new();
        Dictionary<string, double> parameters = ReadParameters(root, scope);
        IReadOnlyList<TomlValue> stateEntries = Entries(root["states"], 1, SampledSystem.MaxStates);
        Expr[] statesAndTime = [.. stateEntries.Select(entry => scope.Declare(entry, Expr.Variable(entry.Key))), Model.Time];
        IReadOnlyList<TomlValue> inputEntries = Entries(root["inputs"], 1, SampledSystem.MaxInputs);
        Input[] inputs = ReadLimits(inputEntries, scope);
        Input[] disturbances = ReadLimits(Entries(root.Optional("disturbances"), 0, SampledSystem.MaxDisturbances), scope);
        ReadDefinitions(root, scope);

        (State State, double? Start)[] states = [.. stateEntries.Select(entry => ReadState(entry, scope))];
        double period = root["period_s"].AsNumber(Allowed.Between(1e-9, 1e6));
        BarrierReader barriers = new(root, scope, statesAndTime);
        SampledSystem system = new([.. states.Select(one => one.State)], inputs, barriers.Largest, period)
        {
            Disturbances = disturbances,
            Gamma = root.Optional("gamma")?.AsNumber(Allowed.Above(0, 1)) ?? 1,
            AlphaSlope = root.Optional("alpha_slope")?.AsNumber(Allowed.Above(0, 1e12)) ?? 1,
            Constraints = ReadConstraints(root, scope, statesAndTime),
        };
        double? duration = root.Optional("duration_s")?.AsNumber(Allowed.Between(period, MaxPeriods * period));
        int periods = duration is null ? DefaultPeriods : (int)Math.Round(duration.Value / period);
        Dictionary<string, Expr> laws = root.Optional("nominal") is { } nominal ? ReadLaws(nominal, scope, system) : [];

        system = Clock.AddIfUsed(system, Math.Max(duration ?? 0, (double)(periods * (decimal)period)));
        if (system.States.Count > SampledSystem.MaxStates)
        {
            throw root["states"].Error($"the time t counts as a state, and the limit is {SampledSystem.MaxStates}.");
        }

        IReadOnlyList<Barrier> parts = barriers.Lifted(system);
        bool hasClock = system.States.Count > states.Length;
        double[] start = [.. states.Select(one => one.Start ?? one.State.Range.Mid)];
        Model model = new(
            Name: root.Optional("name")?.AsString() ?? Path.GetFileNameWithoutExtension(file.Name),
            System: system with { Barrier = parts.Select(part => part.Enforced).Aggregate(Expr.Max) },
            Start: hasClock ? [.. start, 0] : [.. start],
            Limits: [.. inputEntries.Select(entry => scope.Range(entry).Nearest)],
            Nominal: laws.ContainsKey(inputs[0].Name) ? [.. inputs.Select(input => laws[input.Name])] : null,
            periods,
            parameters)
        {
            Parts = parts is [{ Levels.Count: 1 }] ? null : parts,
            IsNegated = barriers.IsNegated,
            HasClock = hasClock,
            HasStart = states.Any(one => one.Start is not null),
            DisturbanceLaws = laws.IntersectBy(disturbances.Select(one => one.Name), law => law.Key).ToDictionary(),
        };
        barriers.WarnIfReversed(model);
        return model;
    }

    internal static Expr Small(TomlValue value, Expr formula) => formula.Size <= MaxOperations
        ? formula
        : throw value.Error($"{value.Name} has more than {MaxOperations} operations, with the definitions that it uses.");

    private static IReadOnlyList<TomlValue> Entries(TomlValue? table, int fewest, int most)
    {
        IReadOnlyList<TomlValue> entries = table?.AsEntries() ?? [];
        if (entries.Count < fewest)
        {
            throw table!.Error($"{table.Name} needs at least one entry.");
        }

        return entries.Count <= most
            ? entries
            : throw entries[most].Error($"{table!.Name} has {entries.Count} entries, and the limit is {most}.");
    }

    private static Dictionary<string, double> ReadParameters(TomlTable root, FormulaScope scope)
    {
        Dictionary<string, double> parameters = [];
        foreach (TomlValue entry in Entries(root.Optional("parameters"), 0, MaxNames))
        {
            (Expr formula, Interval value) = scope.Constant(entry);
            scope.Declare(entry, formula);
            parameters[entry.Key] = value.Mid;
        }

        return parameters;
    }

    private static Input[] ReadLimits(IReadOnlyList<TomlValue> entries, FormulaScope scope) => [.. entries.Select(entry =>
    {
        Expr variable = scope.Declare(entry, Expr.Variable(entry.Key));
        (Interval range, _, (double, double) rounding) = scope.Range(entry);
        return new Input(variable, range) { Rounding = rounding };
    })];

    private static Constraint[] ReadConstraints(TomlTable root, FormulaScope scope, Expr[] statesAndTime) =>
        [.. root.Optional("constraints")?.AsArray(0, MaxConstraints).Select(entry => scope.Constraint(entry, statesAndTime)) ?? []];

    private static void ReadDefinitions(TomlTable root, FormulaScope scope)
    {
        IReadOnlyList<TomlValue> definitions = Entries(root.Optional("definitions"), 0, MaxNames);
        if (!definitions.Any(entry => entry.Key == "t"))
        {
            scope.DeclareTime();
        }

        foreach (TomlValue entry in definitions)
        {
            scope.Declare(entry, Small(entry, scope.Formula(entry)));
        }
    }

    private static (State, double?) ReadState(TomlValue entry, FormulaScope scope)
    {
        TomlTable table = entry.AsTable("rate", "range", "start", "confined");
        Expr rate = Small(table["rate"], scope.Formula(table["rate"]));
        Interval range = scope.Range(table["range"]).Enclosure;
        State state = new(scope.Names[entry.Key], rate, range) { Confined = table.Optional("confined")?.AsBoolean() ?? false };
        double? start = table.Optional("start") is { } given ? scope.Constant(given).Value.Mid : null;
        return start is null || state.Range.Contains(start.Value)
            ? (state, start)
            : throw table["start"].Error($"{entry.Name}.start lies outside its range.");
    }

    /// <summary>The laws of [nominal] by name: for all inputs or none, and for any of the disturbances.</summary>
    private static Dictionary<string, Expr> ReadLaws(TomlValue table, FormulaScope scope, SampledSystem system)
    {
        string[] known = [.. system.Drivers.Select(driver => driver.Name)];
        IReadOnlyList<TomlValue> entries = table.AsEntries();
        if (entries.FirstOrDefault(entry => !known.Contains(entry.Key)) is { } stray)
        {
            throw stray.Error($"{PlainText.Quote(stray.Key)} is not an input or a disturbance. {Spelling.Suggest(stray.Key, known)}");
        }

        Input[] lawless = [.. system.Inputs.Where(input => !entries.Any(entry => entry.Key == input.Name))];
        bool isForDisturbancesOnly = entries.Count > 0 && lawless.Length == system.Inputs.Count;
        if (lawless.Length > 0 && !isForDisturbancesOnly)
        {
            throw table.Error($"nominal has no law for the input {lawless[0].Name}.");
        }

        return entries.ToDictionary(
            entry => entry.Key, entry => scope.Formula(entry, [.. system.StateVariables, Model.Time], FormulaScope.StatesAndTime));
    }
}

using System.Globalization;
using Cbf.Budget.Tests;
using Cbf.Robots;

// Prints what the firmware costs on each scenario named: docs/performance.md has the options.
string? Value(string option) => args.LastOrDefault(each => each.StartsWith($"{option}=", StringComparison.Ordinal))?[(option.Length + 1)..];
double? Number(string option) => Value(option) is { } text ? double.Parse(text, CultureInfo.InvariantCulture) : null;

foreach (string arena in args.Where(each => !each.StartsWith("--", StringComparison.Ordinal)))
{
    Workload workload = new(arena)
    {
        Robot = Value("--robot"),
        Driver = Value("--driver") is { } driver ? Enum.Parse<DriverKind>(driver, ignoreCase: true) : null,
        IsUnplanned = args.Contains("--unplanned"),
        IsRough = args.Contains("--rough"),
        IsBusy = args.Contains("--busy"),
        HasLies = args.Contains("--lies"),
        HasRadio = args.Contains("--radio"),
        IsCharged = args.Contains("--charged"),
        Slowness = Number("--slowness") ?? 1,
        DurationS = Number("--seconds"),
    };
    for (int seed = 1; seed <= (Number("--seeds") ?? 1); seed++)
    {
        Measurement measurement = CountedFirmware.Measure(workload with { Seed = seed });
        Console.WriteLine($"{arena}, seed {seed}: {(args.Contains("--profile") ? measurement : measurement.Summary())}");
    }
}

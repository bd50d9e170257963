using Cbf.Budget.Tests;
using Cbf.Robots;

// Prints what the firmware costs on each scenario named: docs/performance.md has the options.
string? Value(string option) => args.LastOrDefault(each => each.StartsWith($"{option}=", StringComparison.Ordinal))?[(option.Length + 1)..];

foreach (string arena in args.Where(each => !each.StartsWith("--", StringComparison.Ordinal)))
{
    Measurement measurement = CountedFirmware.Measure(new Workload(arena)
    {
        Robot = Value("--robot"),
        Driver = Value("--driver") is { } driver ? Enum.Parse<DriverKind>(driver, ignoreCase: true) : null,
        IsUnplanned = args.Contains("--unplanned"),
        IsRough = args.Contains("--rough"),
        IsBusy = args.Contains("--busy"),
        HasLies = args.Contains("--lies"),
        IsCharged = args.Contains("--charged"),
    });
    Console.WriteLine($"{arena}: {(args.Contains("--profile") ? measurement : measurement.Summary())}");
}

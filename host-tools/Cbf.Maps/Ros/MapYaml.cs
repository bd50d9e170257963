using System.Globalization;
using Cbf.Files;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Cbf.Maps;

/// <summary>The keys of a map's YAML file, each with a value or a list of them. Anything nested deeper is passed over.</summary>
internal sealed class MapYaml
{
    private const int LargestMegabytes = 1, DeepestNesting = 16;

    private readonly Dictionary<string, (int Line, string[] Values)> _entries = new(StringComparer.OrdinalIgnoreCase);
    private readonly string _path;

    public MapYaml(string path)
    {
        _path = path;

        // Text that was copied from a web page may have a no-break space after a key, which YAML takes for a letter.
        string text = TextFile.Load(path, LargestMegabytes).ReadAll().Replace(":\u00A0", ": ", StringComparison.Ordinal);
        Parser parser = new(new StringReader(text));
        try
        {
            parser.Consume<StreamStart>();
            if (!parser.TryConsume<DocumentStart>(out _) || !parser.TryConsume<MappingStart>(out _))
            {
                throw new InputException(path, null, "this is not a map's YAML file, which has lines such as 'image: map.pgm'.");
            }

            while (!parser.TryConsume<MappingEnd>(out _))
            {
                Scalar key = parser.Consume<Scalar>();
                if (!_entries.TryAdd(key.Value, ((int)key.Start.Line, ReadValues(parser))))
                {
                    throw new InputException(path, (int)key.Start.Line, $"{PlainText.Quote(key.Value)} is given twice. Keep one.");
                }
            }
        }
        catch (Exception problem) when (problem is YamlException or InvalidOperationException or ArgumentException)
        {
            int line = (int)((problem as YamlException)?.Start.Line ?? parser.Current?.End.Line ?? 1);
            throw new InputException(path, line, $"this is not valid YAML. {PlainText.Visible(problem.Message)}", problem);
        }
    }

    public IEnumerable<string> Keys => _entries.Keys;

    public bool Has(string key) => _entries.ContainsKey(key);

    public int LineOf(string key) => _entries[key].Line;

    public InputException Error(string key, string cause) => new(_path, LineOf(key), cause);

    public string Text(string key) => Values(key) is [{ Length: > 0 } text] ? text : throw Error(key, $"{key} needs one value.");

    public double Number(string key, Allowed allowed) => Parse(key, Text(key), allowed);

    public double[] Numbers(string key, string form, params Allowed[] allowed) => Values(key).Length == allowed.Length
        ? [.. Values(key).Select((text, i) => Parse(key, text, allowed[i]))]
        : throw Error(key, $"{key} must be {form}, with decimal points, and here it has {Values(key).Length} values.");

    /// <summary>Replaces one value of a list if it is a NaN, as C, Windows, Python or YAML spells that.</summary>
    public bool TryReplaceNaN(string key, int index, string replacement)
    {
        string[] values = Values(key);
        if (values.ElementAtOrDefault(index)?.TrimStart('-', '+', '.').ToLowerInvariant() is not ("nan" or "nan(ind)"))
        {
            return false;
        }

        values[index] = replacement;
        return true;
    }

    private string[] ReadValues(Parser parser)
    {
        List<string> values = [];
        int depth = 0;
        do
        {
            ParsingEvent next = parser.Consume<ParsingEvent>();
            depth += next.NestingIncrease;
            if (depth > DeepestNesting)
            {
                throw new InputException(_path, (int)next.Start.Line, $"lists are nested deeper than the limit of {DeepestNesting}.");
            }

            if (next is Scalar scalar && depth <= 1)
            {
                values.Add(scalar.Value.Trim());
            }
        }
        while (depth > 0);

        return [.. values];
    }

    private string[] Values(string key) => _entries.TryGetValue(key, out (int Line, string[] Values) entry)
        ? entry.Values
        : throw new InputException(_path, null, $"the key '{key}' is missing.");

    private double Parse(string key, string text, Allowed allowed)
    {
        if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value))
        {
            throw Error(key, $"{key} has {PlainText.Quote(text)}, but it needs a number, with a decimal point and no unit.");
        }

        return allowed.Contains(value) ? value : throw Error(key, $"{key} has {PlainText.Quote(text)}, but it must be {allowed}.");
    }
}

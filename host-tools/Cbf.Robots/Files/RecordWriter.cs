using System.Collections;
using System.Text;
using Cbf.Files;

namespace Cbf.Robots;

/// <summary>Writes a record as TOML. It walks the record's properties, so none can be forgotten.</summary>
internal static class RecordWriter
{
    public static string ToText(object record, int format, string? comment)
    {
        StringBuilder text = new();
        foreach (string line in comment?.ReplaceLineEndings("\n").Split('\n') ?? [])
        {
            text.Append("# ").Append(PlainText.Visible(line)).Append('\n');
        }

        text.Append("format = ").Append(TomlLiteral.Of(format)).Append('\n');
        AppendTable(text, record, "");
        return text.ToString();
    }

    private static void AppendTable(StringBuilder text, object record, string prefix)
    {
        // A key below a header would belong to that header's table, so tables come last.
        foreach ((string key, object value) in Members(record).OrderBy(member => IsTable(member.Value) || IsTableList(member.Value)))
        {
            if (IsTable(value))
            {
                text.Append("\n[").Append(prefix + key).Append("]\n");
                AppendTable(text, value, $"{prefix}{key}.");
            }
            else if (IsTableList(value))
            {
                foreach (object item in (IEnumerable)value)
                {
                    // Each table holds one item, so its header is the list's name without the plural's s.
                    text.Append("\n[[").Append(prefix + key[..^1]).Append("]]\n");
                    AppendTable(text, item, $"{prefix}{key[..^1]}.");
                }
            }
            else
            {
                text.Append(key).Append(" = ").Append(Literal(value)).Append('\n');
            }
        }
    }

    private static IEnumerable<(string Key, object Value)> Members(object record) => record switch
    {
        PinsSpec pins => PinsWriter.Members(pins),
        PlantSpec plant => Properties(plant).Concat(InternalTables(plant)),
        _ => Properties(record),
    };

    /// <summary>The terrain has no table of its own: its members lie straight under <c>[plant]</c>.</summary>
    private static IEnumerable<(string Key, object Value)> InternalTables(PlantSpec plant)
    {
        IEnumerable<(string Key, object Value)> terrain = plant.Terrain is null ? [] : Properties(plant.Terrain);
        return plant.Pack is null ? terrain : terrain.Append(("pack", plant.Pack));
    }

    /// <summary>A property that cannot be set is derived from the others, and a null one is a key left out.</summary>
    private static IEnumerable<(string Key, object Value)> Properties(object record) =>
        from property in record.GetType().GetProperties()
        where property.CanWrite
        orderby property.MetadataToken
        let value = property.GetValue(record)
        where value is not null
        select (SnakeCase.Of(property.Name), value);

    private static bool IsTable(object value) => value is not (ValueType or IEnumerable);

    private static bool IsTableList(object value) => value is IEnumerable<Disc> or IEnumerable<InjectedFault>
        or IEnumerable<CableSpec> or IEnumerable<SillSpec> or IEnumerable<RugSpec>;

    private static string Literal(object value) => value switch
    {
        double number => TomlLiteral.Of(number),
        int whole => TomlLiteral.Of(whole),
        bool flag => TomlLiteral.Of(flag),
        string text => TomlLiteral.Of(text),
        Enum choice => TomlLiteral.Of(choice),
        IEnumerable items => TomlLiteral.List(items.Cast<object>().Select(Literal)),
        Point or Bounds or PerWheel or EncoderPins => TomlLiteral.List(Members(value).Select(member => Literal(member.Value))),
        _ => $"{{ {string.Join(", ", Members(value).Select(member => $"{member.Key} = {Literal(member.Value)}"))} }}",
    };
}

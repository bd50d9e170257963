using Tomlyn.Syntax;

namespace Cbf.Files;

/// <summary>Changes an array that stands above a file's first table. Every comment stays.</summary>
internal static class TomlArrayUpdate
{
    /// <summary>Both lists are written by <see cref="TomlLiteral"/>. A key that is missing is added.</summary>
    /// <param name="old">The items that the file has. If their number stays, those that stay keep their spelling.</param>
    public static TomlFile Apply(TomlFile file, string key, IReadOnlyList<string> old, IReadOnlyList<string> items)
    {
        if (old.SequenceEqual(items))
        {
            return file;
        }

        TomlNode? array = file.Tree.Find(key);
        if (array is null)
        {
            return TomlFile.Parse(Add(file, $"{key} = {TomlLiteral.List(items)}"), file.Name);
        }

        // A comment within an item would move to an earlier line, and with it the places that are still to be edited.
        ValueSyntax[] values = [.. array.Items!.Select(item => (ValueSyntax)item.Syntax!)];
        bool hasInnerComment = values.Any(value => file.Text.AsSpan(value.Span.Offset, value.Span.Length).Contains('#'));
        if (old.Count != items.Count || hasInnerComment)
        {
            return TomlFile.Parse(TomlUpdate.Replace(file.Text, (ValueSyntax)array.Syntax!, TomlLiteral.List(items)), file.Name);
        }

        string text = file.Text;
        for (int index = items.Count - 1; index >= 0; index--)
        {
            text = items[index] == old[index] ? text : TomlUpdate.Replace(text, values[index], items[index]);
        }

        return TomlFile.Parse(text, file.Name);
    }

    /// <summary>On a line of its own after the last key above the first table, or else at the top.</summary>
    private static string Add(TomlFile file, string pair)
    {
        string newLine = TomlUpdate.NewLineOf(file.Text);
        ValueSyntax? last = file.Tree.Members!.Values.Select(member => member.Syntax).OfType<ValueSyntax>().LastOrDefault();
        return last is null
            ? pair + newLine + file.Text
            : file.Text.Insert(TomlUpdate.EndOfLine(file.Text, last.Span.End.Offset), newLine + pair);
    }
}

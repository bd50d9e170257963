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

        if (old.Count != items.Count)
        {
            return TomlFile.Parse(TomlUpdate.Replace(file.Text, (ValueSyntax)array.Syntax!, TomlLiteral.List(items)), file.Name);
        }

        // A replacement can move text on both sides of it, so the file is parsed anew for each.
        foreach (int index in Enumerable.Range(0, items.Count).Where(index => items[index] != old[index]))
        {
            ValueSyntax item = (ValueSyntax)file.Tree.Find(key)!.Items![index].Syntax!;
            file = TomlFile.Parse(TomlUpdate.Replace(file.Text, item, items[index]), file.Name);
        }

        return file;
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

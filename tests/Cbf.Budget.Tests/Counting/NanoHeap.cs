using System.Reflection;
using Mono.Cecil;

namespace Cbf.Budget.Tests;

/// <summary>
/// What an image's own code takes of a 32-bit nanoCLR's heap, worked out from the desktop's objects. The libraries' objects
/// are left out, since the desktop has only models of them.
/// </summary>
internal sealed class NanoHeap(string application)
{
    /// <summary>The heap's unit. An object takes one, and one more for each field of whatever type.</summary>
    private const int BlockBytes = 12;

    private const int ArrayHeaderBytes = 20;

    /// <summary>What the runtime's tables take for each of an assembly's definitions.</summary>
    private const int TypeBytes = 8, FieldBytes = 2, MethodBytes = 3;

    private const BindingFlags OwnFields = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private readonly Dictionary<string, TypeDefinition> _types = CountedFirmware.ReadNano("Cbf.Core.Nano", "Cbf.Core.dll").GetTypes()
        .Concat(CountedFirmware.ReadNano(application, $"{application}.exe").GetTypes())
        .DistinctBy(type => type.FullName)
        .ToDictionary(type => type.FullName.Replace('/', '+'));

    public int TableBytes => _types.Values.Sum(TableBytesOf);

    /// <summary>The size of all that the roots lead to.</summary>
    public int BytesOf(params object[] roots)
    {
        HashSet<object> seen = new(ReferenceEqualityComparer.Instance);
        return roots.Sum(root => Walk(root, seen));
    }

    private static int TableBytesOf(TypeDefinition type)
    {
        FieldDefinition[] fields = [.. type.Fields.Where(field => !field.IsLiteral)];
        return TypeBytes + (FieldBytes * fields.Length) + (MethodBytes * type.Methods.Count) + (BlockBytes * fields.Count(field => field.IsStatic));
    }

    private static int ArrayBytes(int contentBytes) => (ArrayHeaderBytes + contentBytes + BlockBytes - 1) / BlockBytes * BlockBytes;

    private int Walk(object? value, HashSet<object> seen)
    {
        if (value is null or ValueType || !seen.Add(value))
        {
            return 0;
        }

        return value switch
        {
            object?[] items => ArrayBytes(BlockBytes * items.Length) + items.Sum(item => Walk(item, seen)),
            Array numbers => ArrayBytes(Buffer.ByteLength(numbers)),
            _ when IsInImage(value.GetType()) => BlockBytes + FieldsOf(value.GetType()).Sum(field => BlockBytes + Walk(field.GetValue(value), seen)),
            _ => 0,
        };
    }

    private bool IsInImage(Type type) => _types.ContainsKey(type.FullName!);

    /// <summary>The desktop's classes have some fields that the image's lack.</summary>
    private IEnumerable<FieldInfo> FieldsOf(Type type) => !IsInImage(type) ? [] : type.GetFields(OwnFields)
        .Where(field => _types[type.FullName!].Fields.Any(each => each.Name == field.Name))
        .Concat(FieldsOf(type.BaseType!));
}

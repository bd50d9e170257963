using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Cbf.Cli.Tests;

/// <summary>The product's compiled code that some types can run or touch, however indirectly.</summary>
internal sealed class CodeReach
{
    /// <summary>Each type, method and field that was reached, with the one that led to it.</summary>
    private readonly Dictionary<IMemberDefinition, IMemberDefinition> cameFrom = [];

    /// <param name="roots">All of their members count as used.</param>
    /// <param name="dataSource">A type that only hands over data, and whose code is not followed.</param>
    public CodeReach(IEnumerable<TypeDefinition> roots, Type dataSource = null)
    {
        Queue<IMemberDefinition> waiting = new(roots.SelectMany(AllOf));
        foreach (IMemberDefinition root in waiting)
        {
            cameFrom[root] = null;
        }

        while (waiting.TryDequeue(out IMemberDefinition member))
        {
            foreach (IMemberDefinition used in UsedBy(member).SelectMany(Definitions))
            {
                bool isOfDataSource = (used.DeclaringType ?? used).FullName == dataSource?.FullName;
                if (!isOfDataSource && cameFrom.TryAdd(used, member))
                {
                    waiting.Enqueue(used);
                }
            }
        }
    }

    public IEnumerable<TypeDefinition> Types => cameFrom.Keys.OfType<TypeDefinition>();

    /// <summary>The chain of uses from a root, one to a line.</summary>
    public string WayTo(IMemberDefinition member) =>
        cameFrom[member] is { } user ? $"{WayTo(user)}\n  -> {member.FullName}" : member.FullName;

    private static IEnumerable<IMemberDefinition> AllOf(TypeDefinition type) =>
        [type, .. type.Fields, .. type.Methods, .. type.NestedTypes.SelectMany(AllOf)];

    private static IEnumerable<MemberReference> UsedBy(IMemberDefinition member) => member switch
    {
        TypeDefinition type => [type.BaseType, .. type.Interfaces.Select(one => one.InterfaceType), .. Initializer(type)],
        FieldDefinition field => [field.DeclaringType, field.FieldType],
        MethodDefinition method => [method.DeclaringType, .. Signature(method), .. Operands(method)],
        _ => [],
    };

    private static IEnumerable<MemberReference> Initializer(TypeDefinition type) =>
        type.Methods.Where(method => method.IsConstructor && method.IsStatic);

    private static IEnumerable<MemberReference> Signature(MethodDefinition method) =>
        [method.ReturnType, .. method.Parameters.Select(parameter => parameter.ParameterType)];

    private static IEnumerable<MemberReference> Operands(MethodDefinition method)
    {
        foreach (Instruction instruction in method.Body?.Instructions ?? [])
        {
            if (instruction.Operand is MemberReference operand)
            {
                yield return operand;
            }
        }
    }

    /// <summary>The product's own definitions behind a reference, which may be generic or an array.</summary>
    private static IEnumerable<IMemberDefinition> Definitions(MemberReference reference)
    {
        if (reference is null or GenericParameter)
        {
            return [];
        }

        IEnumerable<MemberReference> parts = [.. (reference as IGenericInstance)?.GenericArguments ?? [], reference.DeclaringType];
        if (reference is TypeSpecification composed)
        {
            return parts.Append(composed.ElementType).SelectMany(Definitions);
        }

        TypeReference owner = reference as TypeReference ?? reference.DeclaringType;
        bool isOurs = owner.Scope.Name.StartsWith("Cbf.", StringComparison.Ordinal) && !owner.IsArray;
        return [.. parts.SelectMany(Definitions), .. isOurs ? WithOverrides(reference.Resolve()) : []];
    }

    /// <summary>
    /// No instruction names the method that a virtual call runs, so all those of a type count as called with the type.
    /// That covers the bodies of iterators too.
    /// </summary>
    private static IEnumerable<IMemberDefinition> WithOverrides(IMemberDefinition member) =>
        member is TypeDefinition type ? [type, .. type.Methods.Where(method => method.IsVirtual)] : [member];
}

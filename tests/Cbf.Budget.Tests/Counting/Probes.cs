using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;

namespace Cbf.Budget.Tests;

/// <summary>Puts a call of <see cref="Meter.Count"/> at the head of each block of a method.</summary>
internal sealed class Probes
{
    /// <summary>A probe passes its block's index in this list.</summary>
    public List<Block> Blocks { get; } = [];

    /// <param name="isBoard">Whether a callee belongs to the virtual board.</param>
    public void Insert(MethodDefinition method, Part part, Func<MethodReference, bool> isBoard)
    {
        MethodReference count = method.Module.ImportReference(typeof(Meter).GetMethod(nameof(Meter.Count)));
        method.Body.SimplifyMacros();
        foreach (List<Instruction> block in Split(method.Body))
        {
            string name = $"{method.DeclaringType.Name}.{method.Name}";
            Blocks.Add(new Block(name, part, block.Count, EndOf(method, block[^1], isBoard)));

            // Branches and handlers point at the first instruction, so it becomes the probe and a copy of it follows.
            Instruction head = block[0], copy = Instruction.Create(OpCodes.Nop);
            (copy.OpCode, copy.Operand) = (head.OpCode, head.Operand);
            (head.OpCode, head.Operand) = (OpCodes.Ldc_I4, Blocks.Count - 1);
            ILProcessor il = method.Body.GetILProcessor();
            il.InsertAfter(head, copy);
            il.InsertAfter(head, Instruction.Create(OpCodes.Call, count));
        }
    }

    private static BlockEnd EndOf(MethodDefinition method, Instruction last, Func<MethodReference, bool> isBoard)
    {
        if (last.OpCode.FlowControl != FlowControl.Call)
        {
            return BlockEnd.NoCall;
        }

        MethodReference callee = (MethodReference)last.Operand;
        if (!isBoard(callee))
        {
            return BlockEnd.Call;
        }

        return method is { DeclaringType.Name: "Pacer", Name: "Wait" } && callee.Name == "Sleep" ? BlockEnd.Sleep : BlockEnd.BoardCall;
    }

    private static List<List<Instruction>> Split(MethodBody body)
    {
        HashSet<Instruction> heads =
        [
            body.Instructions[0],
            .. body.Instructions.Where(each => each.OpCode.FlowControl is not (FlowControl.Next or FlowControl.Meta))
                .Select(each => each.Next),
            .. body.Instructions.Select(each => each.Operand).OfType<Instruction>(),
            .. body.Instructions.Select(each => each.Operand).OfType<Instruction[]>().SelectMany(targets => targets),
            .. body.ExceptionHandlers.SelectMany(handler => new[] { handler.TryStart, handler.HandlerStart }),
        ];
        List<List<Instruction>> blocks = [];
        foreach (Instruction instruction in body.Instructions)
        {
            if (heads.Contains(instruction))
            {
                blocks.Add([]);
            }

            blocks[^1].Add(instruction);
        }

        return blocks;
    }
}

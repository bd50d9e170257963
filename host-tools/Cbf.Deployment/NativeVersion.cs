using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace Cbf.Deployment;

/// <summary>The version of the native code that a library needs. Its <c>.dll</c> tells it, and its <c>.pe</c> does not.</summary>
internal static class NativeVersion
{
    /// <summary>Null if there is no such file, or it names none.</summary>
    public static Version? Read(string dllPath)
    {
        if (!File.Exists(dllPath))
        {
            return null;
        }

        using PEReader file = new(File.OpenRead(dllPath));
        MetadataReader metadata = file.GetMetadataReader();
        foreach (CustomAttribute attribute in metadata.GetAssemblyDefinition().GetCustomAttributes().Select(metadata.GetCustomAttribute))
        {
            if (metadata.StringComparer.Equals(TypeNameOf(attribute, metadata), "AssemblyNativeVersionAttribute"))
            {
                // An attribute's arguments follow a prologue of two bytes.
                BlobReader arguments = metadata.GetBlobReader(attribute.Value);
                arguments.ReadUInt16();
                return Version.TryParse(arguments.ReadSerializedString(), out Version? version) ? version : null;
            }
        }

        return null;
    }

    /// <summary>mscorlib defines its attributes, and the other libraries refer to them.</summary>
    private static StringHandle TypeNameOf(CustomAttribute attribute, MetadataReader metadata)
    {
        EntityHandle type = attribute.Constructor.Kind == HandleKind.MethodDefinition
            ? metadata.GetMethodDefinition((MethodDefinitionHandle)attribute.Constructor).GetDeclaringType()
            : metadata.GetMemberReference((MemberReferenceHandle)attribute.Constructor).Parent;
        return type.Kind == HandleKind.TypeDefinition
            ? metadata.GetTypeDefinition((TypeDefinitionHandle)type).Name
            : metadata.GetTypeReference((TypeReferenceHandle)type).Name;
    }
}

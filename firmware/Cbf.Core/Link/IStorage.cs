using Cbf.Core.Setup;

namespace Cbf.Core.Link;

/// <summary>
/// Where a board keeps its configuration through a power cut. An incoming blob is written beside the kept one, and
/// counts for nothing until <see cref="Commit"/>. A method throws if the flash fails, unless it says otherwise.
/// </summary>
internal interface IStorage
{
    /// <summary>Of the configuration that a reset would bring. 0 if that is damaged or unknown.</summary>
    uint KeptHash { get; }

    /// <summary>The configuration that a reset would bring. Null if it cannot be read.</summary>
    Configuration? TryReadKept();

    void BeginIncoming();

    void Append(byte[] bytes, int count);

    /// <summary>Ends the writing, and reads back what has really reached the flash.</summary>
    byte[] ReadIncoming();

    /// <summary>Makes the incoming blob the kept one, in a single step.</summary>
    void Commit(uint hash);
}

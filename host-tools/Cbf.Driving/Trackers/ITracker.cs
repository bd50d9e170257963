using Cbf.Link;

namespace Cbf.Driving;

/// <summary>
/// A source of pose fixes that runs beside the link. None of its members may block, whatever becomes of the source.
/// </summary>
internal interface ITracker : IDisposable
{
    /// <summary>Why no fixes come at present, if that is known.</summary>
    Advice? Problem { get; }

    /// <summary>No fix will ever come again.</summary>
    bool HasEnded => false;

    /// <summary>The newest fix that has not been taken yet, with its age now.</summary>
    Order.Fix? Take();
}

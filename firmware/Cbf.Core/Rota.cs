namespace Cbf.Core;

/// <summary>The work that can wait. A period has time for one of these, after the duties are out.</summary>
internal enum Chore
{
    None = 0,

    /// <summary>Picking the obstacles anew. It is always worth doing.</summary>
    Pick = 1,
    Fix = 2,
    Detour = 3,
}

/// <summary>Says whose turn it is. The chores go round in their order, and one with nothing to do is passed over.</summary>
internal sealed class Rota
{
    private Chore _last;

    /// <param name="hasJumped">The obstacles were picked for another place, and the robot waits for the right ones.</param>
    /// <param name="hasFix">A fix is waiting.</param>
    /// <param name="wantsDetour">Guidance is looking for its own way.</param>
    /// <param name="mayRest">The period has been costly, so it does not pick twice running.</param>
    public Chore Next(bool hasJumped, bool hasFix, bool wantsDetour, bool mayRest)
    {
        if (hasJumped) { _last = Chore.Pick; }
        else if (_last is (Chore.Pick or Chore.None) && hasFix) { _last = Chore.Fix; }
        else if (_last is (Chore.Pick or Chore.Fix) && wantsDetour) { _last = Chore.Detour; }
        else if (_last == Chore.Pick && mayRest) { _last = Chore.None; }
        else { _last = Chore.Pick; }

        return _last;
    }
}

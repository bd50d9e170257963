using System;
using Cbf.Core.Estimation;
using Cbf.Core.Setup;

namespace Cbf.Core.Safety;

public sealed partial class Surroundings
{
    private const string CostGrows = "It looks at every disc and fence side, and at no polygon. ControlLoop.Surroundings is kept up at a fixed cost.";

    private readonly Arena? _arena;
    private readonly Obstacle? _obstacle;

    [Obsolete(CostGrows)]
    public Surroundings(Arena arena)
        : this(arena.Discs.Length / 3 + arena.Fence.Length / 2)
    {
        _arena = arena;
        _obstacle = new Obstacle(arena, new MapIndex());
    }

    /// <summary>Lists every disc and fence side within <paramref name="reach"/> of the body's rim. A control loop's own list takes the nearest.</summary>
    [Obsolete(CostGrows)]
    public void Survey(PoseEstimate pose, float reach)
    {
        if (_arena == null || _obstacle == null)
        {
            SeeAfresh(pose);
            return;
        }

        Clear(reach - pose.Error);
        Face(pose, reach);
        IsBuried = !_arena.Encloses(pose.X, pose.Y);
        IsSureToOverlap = IsBuried && pose.Error < _arena.BodyRadius;
        for (int number = 0; number < MapIndex.FirstEdge; number++)
        {
            if (_obstacle.TryLoad(number))
            {
                float clearance = _obstacle.Locate(pose.X, pose.Y);
                if (clearance < reach)
                {
                    Add(_obstacle, clearance, pose.Error, isFormer: false);
                }
            }
        }
    }
}

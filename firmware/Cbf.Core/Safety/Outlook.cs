using System;
using Cbf.Core.Setup;

namespace Cbf.Core.Safety;

/// <summary>
/// Step 4 of the proof in docs/safety.md: the few obstacles nearest to one place, and how far away all the others are.
/// The check looks at those few, and lets the robot go no further than the others. So the cost of a period is fixed,
/// and where much is near the robot is slow.
/// </summary>
internal sealed class Outlook
{
    /// <summary>More than <see cref="Surroundings"/> lists, since two edges that meet in a corner can share an item there.</summary>
    public const int MostKept = 6;

    /// <summary>Stands for no obstacle at all, in metres.</summary>
    private const float Far = 1000f;

    /// <summary>The robot may drive for this many periods between two looks round.</summary>
    private const float RoamingPeriods = 4f;

    /// <summary>Nearest first. The last is spare.</summary>
    public readonly Obstacle[] Nearest = new Obstacle[MostKept + 1];
    public int Count;

    /// <summary>The place is outside the fence, or inside a polygon or a map's keep-out.</summary>
    public bool IsBuried;

    /// <summary>If so, the most that it can lie from a keep-out as the user drew it. The board's outline is larger.</summary>
    public float BuriedGrowth;

    /// <summary>How far the robot is from that place. No obstacle has come nearer by more.</summary>
    public float Moved;

    private readonly Arena _arena;
    private readonly MapIndex _map;
    private readonly IndexCell _cell;
    private readonly float _roaming;

    /// <summary>Discs and fence are in the index. If not, as in a blob of version 1, each of them is looked at.</summary>
    private readonly bool _isArenaIndexed;

    private float _x, _y;
    private int _most;
    private bool _wasClear, _findsSide;

    /// <summary>From the place, the least clearance of any obstacle that was not kept.</summary>
    private float _horizon;

    /// <summary>
    /// The far side of a wall cannot be reached without passing its near side, so edges that face away are left out.
    /// Those that were face away from all points this near to the place. Beyond that the list says nothing.
    /// </summary>
    private float _holdsWithin;

    public Outlook(Arena arena, MapIndex map, float periodsTravel)
    {
        _roaming = Scalar.Max(arena.BodyRadius, RoamingPeriods * periodsTravel);
        _arena = arena;
        _map = map;
        _cell = new IndexCell(map);
        _isArenaIndexed = map.Length != 0 && map.Fingerprint == arena.Fingerprint();
        for (int i = 0; i < Nearest.Length; i++)
        {
            Nearest[i] = new Obstacle(arena, map);
        }
    }

    /// <summary>Looks round from a place that is known to within an error, and keeps the nearest obstacles.</summary>
    public void Refresh(float x, float y, float error, int most)
    {
        // No line was within the body's radius of the last place, so a shorter way from there has crossed none.
        float dx = x - _x, dy = y - _y, radius = _arena.BodyRadius;
        _findsSide = !(_wasClear && dx * dx + dy * dy < radius * radius);
        _x = x;
        _y = y;
        _most = most;
        _horizon = _holdsWithin = Far;
        Count = 0;
        Moved = 0f;
        if (_map.Length == 0)
        {
            IsBuried = false;
        }
        else
        {
            // From inside a keep-out the way out is an edge that faces away, so none may be left out.
            ReadIndex(IsBuried ? Far : _roaming + error);
        }

        if (!_isArenaIndexed)
        {
            ReadArena();
        }

        if (IsBuried && _holdsWithin < Far)
        {
            // It has only now found itself inside, and lacks those edges. The next look will keep them.
            Count = 0;
            _horizon = 0f;
        }

        _wasClear = !IsBuried && 0f < _horizon && (Count == 0 || 0f < Nearest[0].PickedClearance);
    }

    /// <summary>Notes where the robot is now. Returns the clearance that is sure from all that was not kept.</summary>
    public float HorizonAt(float x, float y, float error)
    {
        float dx = x - _x, dy = y - _y;
        Moved = (float)Math.Sqrt(dx * dx + dy * dy);
        float furthest = Moved + error;
        return _holdsWithin < furthest ? 0f : _horizon - furthest;
    }

    private void ReadArena()
    {
        for (int disc = 0; disc < Arena.Capacity && Nearest[Count].TryLoad(disc); disc++)
        {
            Consider();
        }

        for (int side = Arena.Capacity; side < MapIndex.FirstEdge && Nearest[Count].TryLoad(side); side++)
        {
            Consider();
        }

        if (_findsSide && !_arena.Encloses(_x, _y))
        {
            IsBuried = true;
            BuriedGrowth = 0f;
        }
    }

    /// <summary>Considers what the place's cell names, but for edges that face away by more than a margin.</summary>
    private void ReadIndex(float margin)
    {
        IndexCell cell = _cell;
        cell.Find(_x, _y);
        _horizon = cell.Reach;

        byte[] bytes = _map.Bytes;
        int sides = cell.MarkSides;
        for (int at = cell.FirstRun, end = at + 2 * cell.Runs; at < end; at += 2)
        {
            int run = bytes[at] | (bytes[at + 1] << 8);
            int first = run & MapIndex.NumberMask;
            sides ^= ReadRun(first, first + (run >> MapIndex.LengthShift), margin);
        }

        if (!_findsSide)
        {
            return;
        }

        if (!_isArenaIndexed)
        {
            sides &= MapIndex.InsideOutline;
        }

        // A cell that cannot tell has no reach either, so only an escape that is under way moves through it.
        IsBuried = cell.KnowsSides ? sides != 0 : IsBuried;
        bool isBeyondFence = (sides & MapIndex.OutsideFence) != 0;
        float growth = isBeyondFence ? 0f : _map.GrowthInside;
        BuriedGrowth = cell.KnowsSides ? growth : Far;
    }

    /// <summary>Returns the sides that change on the way from the cell's mark to the place, by crossing one of these.</summary>
    private int ReadRun(int first, int end, float margin)
    {
        int changed = 0;
        Obstacle? edgeBefore = null;
        for (int number = first; number < end; number++)
        {
            Obstacle obstacle = Nearest[Count];
            bool isEdge = MapIndex.FirstEdge <= number;
            if (isEdge)
            {
                obstacle.LoadEdge(number, edgeBefore);
                edgeBefore = obstacle;
            }
            else if (!_isArenaIndexed || !obstacle.TryLoad(number))
            {
                continue;
            }

            if (_findsSide && Arena.Capacity <= number && obstacle.LiesBetweenMarkAndPlace(_cell))
            {
                changed ^= isEdge ? MapIndex.InsideOutline : MapIndex.OutsideFence;
            }

            if (isEdge && obstacle.FacesAwayFrom(_x, _y, margin))
            {
                _holdsWithin = margin;
            }
            else
            {
                Consider();
            }
        }

        return changed;
    }

    /// <summary>Sorts the obstacle that was just loaded in among the kept ones. One too many draws the horizon in.</summary>
    private void Consider()
    {
        Obstacle[] nearest = Nearest;
        int at = Count;
        Obstacle obstacle = nearest[at];
        float clearance = obstacle.PickedClearance = obstacle.Locate(_x, _y);
        while (0 < at)
        {
            Obstacle before = nearest[at - 1];
            if (before.PickedClearance <= clearance)
            {
                break;
            }

            nearest[at--] = before;
        }

        nearest[at] = obstacle;
        if (Count < _most)
        {
            Count++;
        }
        else if (nearest[_most].PickedClearance < _horizon)
        {
            _horizon = nearest[_most].PickedClearance;
        }
    }
}

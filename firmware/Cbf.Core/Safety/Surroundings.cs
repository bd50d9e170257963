using System;
using Cbf.Core.Estimation;
using Cbf.Core.Setup;

namespace Cbf.Core.Safety;

/// <summary>
/// The obstacles that matter in this period, in the body frame. While the pose is in doubt it lists those round both
/// poses, in the same way, so that whatever is safe among them is safe under either.
/// </summary>
public sealed partial class Surroundings
{
    /// <summary>It fixes the cost of the check. Two poses get half each.</summary>
    internal const int MostListed = 4;

    public readonly Nearby[] Items;
    public int Count;

    /// <summary>The item listed last, or null when there is none.</summary>
    public Nearby? Last;

    /// <summary>From the body's rim to the nearest obstacle, on the estimated pose; the look-ahead when there is none so near.</summary>
    public float Clearance;

    /// <summary>Of the estimated heading.</summary>
    public float Cos, Sin;

    /// <summary>The least <see cref="Nearby.Gap"/> of the items, and of all that is not listed.</summary>
    internal float Gap, Horizon;

    /// <summary>The gap and the horizon round the former pose alone. With none, they are the look-ahead.</summary>
    internal float FormerGap, FormerHorizon;

    /// <summary>How many obstacles were measured for the list. Two that meet in a corner can make one item.</summary>
    internal int Measured;

    /// <summary>The list also holds what lies round a former pose.</summary>
    internal bool HasFormer;

    /// <summary>The most that a bearing in the list can be off by.</summary>
    internal float HeadingError;

    /// <summary>The estimated centre is outside the fence, or inside a polygon or a map's keep-out.</summary>
    internal bool IsBuried;

    /// <summary>How far the robot is from where that was found.</summary>
    internal float Moved;

    /// <summary>Wherever the body is within the pose's bounds, it overlaps a keep-out as the user drew it.</summary>
    internal bool IsSureToOverlap;

    private readonly float _lookAhead, _bodyRadius, _margin, _errorShare = 1f, _headingErrorShare = 1f;
    private Outlook _outlook = null!, _formerOutlook = null!;
    private bool _isKeepingTwo, _isFormersTurn;

    internal Surroundings(Configuration configuration)
        : this(MostListed)
    {
        float periodsTravel = configuration.Drive.MaxSpeed * configuration.Timing.PeriodMicros * 1e-6f;
        _outlook = new Outlook(configuration.Arena, configuration.Map, periodsTravel);
        _formerOutlook = new Outlook(configuration.Arena, configuration.Map, periodsTravel);
        _lookAhead = Pace.LookAheadFor(configuration);
        _bodyRadius = configuration.Arena.BodyRadius;
        _margin = configuration.Braking.Rounding + configuration.Floor.RollOff;
        _errorShare = configuration.Braking.PositionErrorShare;
        _headingErrorShare = configuration.Braking.HeadingErrorShare;
    }

    private Surroundings(int capacity)
    {
        Items = new Nearby[capacity];
        for (int i = 0; i < capacity; i++)
        {
            Items[i] = new Nearby(i == 0 ? null : Items[i - 1]);
        }
    }

    /// <summary>Picks the obstacles anew round one pose. Two poses take turns, and one that has jumped goes first.</summary>
    internal void Pick(Localizer localizer)
    {
        PoseEstimate? former = localizer.Former;
        if (former != null && !_isKeepingTwo)
        {
            // What was picked before the jump lies round the former pose.
            Outlook spare = _formerOutlook;
            _formerOutlook = _outlook;
            _outlook = spare;
        }

        _isKeepingTwo = former != null;
        _isFormersTurn = _isKeepingTwo && !_isFormersTurn && !localizer.HasJumped;
        PoseEstimate pose = _isFormersTurn ? former! : localizer.Pose;
        Outlook outlook = _isFormersTurn ? _formerOutlook : _outlook;
        outlook.Refresh(pose.X, pose.Y, ErrorOf(pose), _isKeepingTwo ? Outlook.MostKept / 2 : Outlook.MostKept);
    }

    /// <summary>Measures the picked obstacles from where the robot is now.</summary>
    internal void Update(Localizer localizer)
    {
        Clear(_lookAhead);
        PoseEstimate? former = localizer.Former;
        if (former != null)
        {
            See(_formerOutlook, former, MostListed / 2, isFormer: true);
            HasFormer = true;
            FormerGap = Gap;
            FormerHorizon = Horizon;
        }

        See(_outlook, localizer.Pose, MostListed, isFormer: false);
    }

    /// <summary>Picks and measures for a pose on its own, as the check of a log does.</summary>
    internal void SeeAfresh(PoseEstimate pose)
    {
        Clear(_lookAhead);
        _outlook.Refresh(pose.X, pose.Y, ErrorOf(pose), Outlook.MostKept);
        See(_outlook, pose, MostListed, isFormer: false);
    }

    private float ErrorOf(PoseEstimate pose) => pose.Error * _errorShare + _margin;

    private void Clear(float horizon)
    {
        Count = Measured = 0;
        Last = null;
        Gap = Horizon = FormerGap = FormerHorizon = horizon;
        HeadingError = 0f;
        HasFormer = false;
    }

    /// <summary>Lists the nearest until there are <paramref name="most"/> items. What is not listed draws the horizon in.</summary>
    private void See(Outlook outlook, PoseEstimate pose, int most, bool isFormer)
    {
        float x = pose.X, y = pose.Y, error = ErrorOf(pose);
        float horizon = outlook.HorizonAt(x, y, error), moved = Moved = outlook.Moved;
        float reach = _lookAhead + (error < _lookAhead ? error : _lookAhead);
        Face(pose, reach);
        Obstacle? corner = null;
        for (int i = 0; i < outlook.Count; i++)
        {
            Obstacle obstacle = outlook.Nearest[i];
            float least = obstacle.PickedClearance - moved;
            if (reach <= least || (Count == most && corner == null))
            {
                // They were sorted as they were picked, so this holds for the rest too.
                if (least - error < horizon) { horizon = least - error; }
                break;
            }

            Measured++;
            float clearance = obstacle.Locate(x, y);
            if (corner != null && obstacle.SharesCornerWith(corner))
            {
                JoinCorner(obstacle);
                corner = null;
            }
            else if (Count < most)
            {
                Add(obstacle, clearance, error, isFormer);
                corner = obstacle.Shape == Shape.Corner ? obstacle : null;
            }
            else
            {
                if (clearance - error < horizon) { horizon = clearance - error; }
                corner = null;
            }
        }

        if (horizon < Horizon) { Horizon = horizon; }
        IsBuried = outlook.IsBuried;
        if (IsBuried)
        {
            // There is no room at all, however far off the nearest edge may be.
            Gap = Scalar.Min(Gap, 0f);
            Horizon = Scalar.Min(Horizon, 0f);
            IsSureToOverlap |= moved + error + outlook.BuriedGrowth < _bodyRadius;
        }
    }

    /// <summary>Starts on a pose. The public fields tell of the last pose that was faced.</summary>
    private void Face(PoseEstimate pose, float reach)
    {
        Cos = (float)Math.Cos(pose.Heading);
        Sin = (float)Math.Sin(pose.Heading);
        Clearance = reach;
        IsSureToOverlap = false;
        float headingError = pose.HeadingError * _headingErrorShare;
        if (HeadingError < headingError) { HeadingError = headingError; }
    }

    /// <summary>Adds a segment to the last item, whose corner is its nearest point too.</summary>
    private void JoinCorner(Obstacle obstacle)
    {
        float x = obstacle.Away * obstacle.RunX, y = obstacle.Away * obstacle.RunY;
        Last!.OtherRunAhead = x * Cos + y * Sin;
        Last.OtherRunLeft = y * Cos - x * Sin;
    }

    private void Add(Obstacle obstacle, float clearance, float error, bool isFormer)
    {
        Nearby item = Last = Items[Count++];
        float cos = Cos, sin = Sin, x = obstacle.ToX, y = obstacle.ToY, gap = clearance - error;
        item.Gap = gap;
        item.Id = obstacle.Id;
        item.Ahead = x * cos + y * sin;
        item.Left = y * cos - x * sin;
        item.Range = obstacle.Range;
        item.KeepOut = obstacle.KeepOut;
        item.IsFormer = isFormer;
        item.Shape = obstacle.Shape;
        if (obstacle.Shape == Shape.Corner)
        {
            x = obstacle.Away * obstacle.RunX;
            y = obstacle.Away * obstacle.RunY;
            item.RunAhead = x * cos + y * sin;
            item.RunLeft = y * cos - x * sin;
            item.OtherRunAhead = item.OtherRunLeft = 0f;
        }

        if (clearance < Clearance) { Clearance = clearance; }
        if (gap < Gap) { Gap = gap; }
        if (gap < 0f && clearance + error + obstacle.Growth < 0f) { IsSureToOverlap = true; }
    }
}

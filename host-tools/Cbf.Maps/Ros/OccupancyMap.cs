namespace Cbf.Maps;

/// <summary>A grid of cells laid on the floor: turned by the yaw about its lower left corner, which lies at the origin.</summary>
internal sealed class OccupancyMap(CellGrid cells, double resolutionM, Vec origin, double yawRad)
{
    public const double FinestResolutionM = 0.001, CoarsestResolutionM = 10;

    private readonly Vec _axis = Vec.Toward(yawRad);
    private SegmentIndex? _borders;

    public CellGrid Cells => cells;

    /// <summary>The side of a cell.</summary>
    public double ResolutionM => resolutionM;

    public Vec Origin => origin;

    public double YawRad => yawRad;

    /// <summary>The box round the free cells.</summary>
    public Box FreeExtent => Box.Round(cells.Borders().Select(border => ToFloor(border.From)));

    /// <summary>From the grid's own coordinates, which count cells.</summary>
    public Vec ToFloor(Vec inCells) => origin + (inCells.Turned(_axis) * resolutionM);

    /// <summary>The distance to the nearest kept-out cell, and the point of it. Inside one, minus that to the nearest free cell.</summary>
    public (double DistanceM, Vec Point) Nearest(Vec point)
    {
        _borders ??= new SegmentIndex(cells.Borders());
        Vec inCells = (point - origin).TurnedBack(_axis) * (1 / resolutionM);
        (double distance, Segment border) = _borders.Nearest(inCells);
        bool isFree = cells.IsFree((int)Math.Floor(inCells.X), (int)Math.Floor(inCells.Y));
        return ((isFree ? distance : -distance) * resolutionM, ToFloor(border.NearestTo(inCells)));
    }
}

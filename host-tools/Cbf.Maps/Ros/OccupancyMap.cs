namespace Cbf.Maps;

/// <summary>A grid of cells laid on the floor: turned by the yaw about its lower left corner, which lies at the origin.</summary>
internal sealed class OccupancyMap(CellGrid cells, double resolutionM, Vec origin, double yawRad)
{
    public const double FinestResolutionM = 0.001, CoarsestResolutionM = 10;

    private readonly Vec _axis = Vec.Toward(yawRad);
    private SegmentIndex? _borders;
    private Box? _freeExtent;

    public CellGrid Cells => cells;

    /// <summary>The image that it was read from, if any.</summary>
    public string? ImagePath { get; init; }

    /// <summary>Its file names an image that is missing, and that one was found in its place.</summary>
    public bool IsImageGuessed { get; init; }

    /// <summary>The side of a cell.</summary>
    public double ResolutionM => resolutionM;

    public Vec Origin => origin;

    public double YawRad => yawRad;

    /// <summary>The box round the free cells.</summary>
    public Box FreeExtent => _freeExtent ??= Box.Round(cells.Borders().Select(border => ToFloor(border.From)));

    /// <summary>The corners of the whole grid, beyond which all is kept out.</summary>
    public Vec[] Edge => [.. new Box(0, 0, cells.Width, cells.Height).Corners.Select(ToFloor)];

    /// <summary>The borders between free cells and others, without those along the grid's edge.</summary>
    public IEnumerable<Segment> Walls => cells.Borders()
        .Where(border => IsWithinEdge(Vec.Between(border.From, border.To)))
        .Select(border => new Segment(ToFloor(border.From), ToFloor(border.To)));

    /// <summary>Whether a point of the floor lies on the grid.</summary>
    public bool Covers(Vec point) => IsWithinEdge(ToCells(point));

    /// <summary>From the grid's own coordinates, which count cells.</summary>
    public Vec ToFloor(Vec inCells) => origin + (inCells.Turned(_axis) * resolutionM);

    /// <summary>The distance to the nearest kept-out cell, and the point of it. Inside one, minus that to the nearest free cell.</summary>
    public (double DistanceM, Vec Point) Nearest(Vec point)
    {
        _borders ??= new SegmentIndex(cells.Borders());
        Vec inCells = ToCells(point);
        (double distance, Segment border) = _borders.Nearest(inCells);
        bool isFree = cells.IsFree((int)Math.Floor(inCells.X), (int)Math.Floor(inCells.Y));
        return ((isFree ? distance : -distance) * resolutionM, ToFloor(border.NearestTo(inCells)));
    }

    private Vec ToCells(Vec point) => (point - origin).TurnedBack(_axis) * (1 / resolutionM);

    private bool IsWithinEdge(Vec inCells) => inCells.X > 0 && inCells.X < cells.Width && inCells.Y > 0 && inCells.Y < cells.Height;
}

using Cbf.Files;
using Cbf.Geometry;

namespace Cbf.Robots;

/// <summary>Reads a fence or a polygon, and refuses one that has no plain inside.</summary>
internal static class PolygonReader
{
    // The firmware works in single precision, and a side much shorter than this has no direction to speak of.
    private const double FinestDetailM = 0.001;

    /// <param name="kind">What messages call it.</param>
    public static Point[] Read(TomlValue value, Allowed coordinate, string kind, int mostCorners)
    {
        IReadOnlyList<TomlValue> items = value.AsArray();
        Point[] corners = [.. items.Select(item => item.AsPoint(coordinate))];

        // Many tools close a polygon by repeating its first corner.
        corners = corners is [var first, _, .., var last] && first == last ? corners[..^1] : corners;
        if (corners.Length < 3 || corners.Length > mostCorners)
        {
            throw (items.Count == 0 ? value : items[Math.Min(corners.Length - 1, mostCorners)])
                .Error($"{value.Name} has {corners.Length} corners, but a {kind} has at least 3, and the limit is {mostCorners}.");
        }

        RequirePlainInside([.. Segment.Round(corners.ToVecs())], items, value.Name, kind);
        return corners;
    }

    /// <summary>Side i begins at corner i, which is item i of the file.</summary>
    private static void RequirePlainInside(Segment[] sides, IReadOnlyList<TomlValue> items, string name, string kind)
    {
        int Next(int corner) => (corner + 1) % sides.Length;
        string Side(int start) => $"the side from corner {start + 1} to {Next(start) + 1}";
        if (Array.FindIndex(sides, side => side.Length < FinestDetailM) is >= 0 and int tiny)
        {
            throw items[Next(tiny)].Error($"{name} repeats a corner: {Side(tiny)} is shorter than 1 mm.");
        }

        foreach ((int i, Segment side) in sides.Index())
        {
            Box near = Box.Round([side.From, side.To]).Grown(FinestDetailM);
            foreach ((int corner, Segment other) in sides.Index().Where(entry => near.Meets(entry.Item)))
            {
                if (corner != i && corner != Next(i) && side.DistanceTo(other.From) < FinestDetailM)
                {
                    throw items[corner].Error($"{name} touches itself: corner {corner + 1} lies on {Side(i)}, "
                        + $"so the {kind} encloses nothing there.");
                }

                if (side.Crosses(other))
                {
                    throw items[corner].Error($"{name} crosses itself: {Side(i)} cuts {Side(corner)}. "
                        + "List the corners in order round the edge.");
                }
            }
        }
    }
}

using Cbf.Fitting;

namespace Cbf.Vision;

/// <summary>Drops floor markers as a user might, with no care for their places or angles.</summary>
internal static class Scatter
{
    /// <summary>A corner's marker lies within this share of the floor's length and width from it.</summary>
    private const double CornerShare = 0.2;

    /// <summary>Markers keep this many of their sizes apart, which leaves room for their paper.</summary>
    private const double Spacing = 2.5;

    /// <summary>On a floor too small for that, the roomiest of this many places is taken.</summary>
    private const int MostThrows = 50;

    /// <summary>The first four near a box's corners, counter-clockwise from the lowest, and the rest anywhere.</summary>
    public static Print[] Over(Vec low, Vec high, IReadOnlyList<FloorMarkerSpec> markers, Vec[] keptClear, Random random)
    {
        Vec[] corners = [new(0, 0), new(1, 0), new(1, 1), new(0, 1)];
        Vec Throw(int index)
        {
            Vec anywhere = new(random.NextDouble(), random.NextDouble());
            Vec share = index < corners.Length ? Vec.Between(corners[index], anywhere, CornerShare) : anywhere;
            return new Vec(double.Lerp(low.X, high.X, share.X), double.Lerp(low.Y, high.Y, share.Y));
        }

        List<Print> prints = [];
        foreach ((int index, FloorMarkerSpec marker) in markers.Index())
        {
            Vec[] taken = [.. keptClear, .. prints.Select(print => print.CenterM)];
            double RoomM(Vec place) => taken.Select(place.DistanceTo).Append(Spacing * marker.SizeM).Min();
            Vec center = Enumerable.Range(0, MostThrows).Select(_ => Throw(index)).MaxBy(RoomM);
            prints.Add(new Print(marker.Id, marker.SizeM, center, Math.Tau * random.NextDouble()));
        }

        return [.. prints];
    }

    /// <summary>A floor of which a file's tape lengths are true, in the frame of its first two markers.</summary>
    public static Print[] ToTapes(TrackerSpec spec, Random random)
    {
        // The lengths leave the markers some freedom, so a weak pull keeps each near where it fell.
        const double Pull = 1e-3, NegligibleCost = 1e-12;
        double longestM = spec.Tapes.Max(tape => tape.LengthM);
        Print[] fallen = Over(default, longestM * new Vec(1, 0.65), spec.Floor, [], random);
        double[] start = [.. fallen.SelectMany(print => new[] { print.CenterM.X, print.CenterM.Y })];
        Vec Place(double[] places, int id)
        {
            int index = Array.FindIndex(fallen, print => print.Id == id);
            return new Vec(places[2 * index], places[(2 * index) + 1]);
        }

        double[] Residuals(double[] places) =>
        [
            .. spec.Tapes.Select(tape => Place(places, tape.From).DistanceTo(Place(places, tape.To)) - tape.LengthM),
            .. places.Zip(start, (now, then) => Pull * (now - then)),
        ];

        double[] fitted = LeastSquares.Minimise(Residuals, start, NegligibleCost);
        Vec origin = Place(fitted, fallen[0].Id);
        Vec axis = (Place(fitted, fallen[1].Id) - origin).Unit;
        return [.. fallen.Select(print => print with { CenterM = (Place(fitted, print.Id) - origin).TurnedBack(axis) })];
    }
}

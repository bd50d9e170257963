using Cbf.Files;
using static System.FormattableString;
using static Cbf.Files.Allowed;

namespace Cbf.Maps;

/// <summary>
/// Which shades of a map's image are free floor: those that its thresholds free, less the greys that probably mean
/// "unknown". A lightness here runs from 0 for a wall to 255 for floor, whether or not the image is negated.
/// </summary>
internal sealed class FreeShades
{
    /// <summary>ROS saves unknown cells as 205. Other savers and image editors round that up or down.</summary>
    private const int DarkestUnknown = 204, LightestUnknown = 206;

    /// <summary>ROS saves free cells as 254.</summary>
    private const int DarkestWhite = 254;

    /// <summary>Anything lighter looks like floor to whoever paints a map.</summary>
    private const int LightestGrey = 230;

    /// <summary>A grey with less than this share of the image, or fewer cells, is taken for the blur beside walls.</summary>
    private const double SmallestAreaShare = 0.01, FewestAreaCells = 25;

    private readonly double _freeBelow;
    private readonly bool _isNegated;
    private readonly string _mode;

    public FreeShades(MapYaml yaml)
    {
        double occupiedAbove = yaml.Number("occupied_thresh", Between(0, 1));
        _freeBelow = yaml.Number("free_thresh", Between(0, 1));
        _isNegated = yaml.Text("negate").ToLowerInvariant() switch
        {
            "1" or "1.0" or "true" or "yes" or "on" => true,
            "0" or "0.0" or "false" or "no" or "off" => false,
            string other => throw yaml.Error("negate", $"negate is {PlainText.Quote(other)}, but it must be 0, 1, false or true."),
        };
        _mode = yaml.Has("mode") ? yaml.Text("mode").ToLowerInvariant() : "trinary";
        if (_mode is not ("trinary" or "scale" or "raw"))
        {
            throw yaml.Error("mode", $"mode is {PlainText.Quote(_mode)}, but it must be trinary, scale or raw.");
        }

        if (_mode != "raw" && occupiedAbove < _freeBelow)
        {
            throw yaml.Error("free_thresh", Invariant($"free_thresh is {_freeBelow}, above occupied_thresh of {occupiedAbove}. Are they swapped?"));
        }
    }

    /// <summary>For each of the picture's shades, whether it is free. Each grey that is kept out against the threshold is told.</summary>
    public bool[] In(Picture picture, Action<string> warn)
    {
        bool[] isFree = [.. Enumerable.Range(0, Picture.White + 1).Select(PassesThreshold), false];
        if (_mode == "raw")
        {
            return isFree;
        }

        int[] freed = CountByLightness(picture, isFree);
        int[] unknown = [.. Enumerable.Range(0, freed.Length).Where(lightness => IsUnknown(lightness, freed, picture))];
        foreach (int lightness in unknown)
        {
            warn(Explanation(lightness, freed[lightness]));
        }

        for (int shade = 0; shade <= Picture.White; shade++)
        {
            isFree[shade] &= !unknown.Contains(LightnessOf(shade));
        }

        return isFree;
    }

    /// <param name="freed">The number of cells of each lightness that the threshold frees.</param>
    private static bool IsUnknown(int lightness, int[] freed, Picture picture)
    {
        if (lightness is >= DarkestUnknown and <= LightestUnknown)
        {
            return freed[lightness] > 0;
        }

        // Where nothing is lighter, the grey is the floor itself.
        double areaCells = Math.Max(FewestAreaCells, SmallestAreaShare * picture.Shades.Length);
        bool hasWhiteFloor = freed.Skip(LightestGrey + 1).Sum() >= areaCells;
        return lightness <= LightestGrey && freed[lightness] >= areaCells && hasWhiteFloor;
    }

    private bool PassesThreshold(int shade)
    {
        double brightness = (double)shade / Picture.White;
        if (_mode == "raw")
        {
            // A raw pixel is the occupancy itself.
            return Math.Round(255 * brightness) == 0;
        }

        // A scale starts from an occupancy of 0 at the threshold, so white is free even where that is 0.
        double occupancy = _isNegated ? brightness : 1 - brightness;
        return occupancy < _freeBelow || (_mode == "scale" && LightnessOf(shade) >= DarkestWhite);
    }

    private int[] CountByLightness(Picture picture, bool[] isFree)
    {
        int[] byShade = new int[isFree.Length];
        foreach (ushort shade in picture.Shades)
        {
            byShade[shade]++;
        }

        int[] freed = new int[byte.MaxValue + 1];
        foreach (int shade in Enumerable.Range(0, isFree.Length).Where(shade => isFree[shade]))
        {
            freed[LightnessOf(shade)] += byShade[shade];
        }

        return freed;
    }

    private string Explanation(int lightness, int cells)
    {
        double threshold = Math.Floor(1000 * (1 - (lightness / 255.0))) / 1000;
        return Invariant($"free_thresh would make the {cells} cells of grey {Unnegated(lightness)} free, ")
            + "but unknown cells are saved in such a grey, so they are kept out. "
            + Invariant($"With free_thresh: {threshold}, ROS reads them so too. ")
            + $"If they are floor, paint them {(_isNegated ? "black" : "white")}.";
    }

    /// <summary>A shade is the sum of red, green and blue.</summary>
    private int LightnessOf(int shade) => Unnegated((int)Math.Round(shade / 3.0));

    private int Unnegated(int grey) => _isNegated ? byte.MaxValue - grey : grey;
}

using Cbf.Files;
using static System.FormattableString;
using static Cbf.Files.Allowed;

namespace Cbf.Maps;

/// <summary>Reads a map or a keep-out mask in the format of ROS's map_server: a YAML file that names an image.</summary>
internal static class MapFile
{
    /// <summary>A cell of a metre is coarser than any small robot's map, so it was probably meant in another unit.</summary>
    private const double UnusualResolutionM = 1;

    private static readonly string[] Keys = ["image", "resolution", "origin", "negate", "occupied_thresh", "free_thresh", "mode"];

    public static Allowed Resolution { get; } =
        Between(OccupancyMap.FinestResolutionM, OccupancyMap.CoarsestResolutionM).Because("metres for each pixel");

    public static OccupancyMap Load(string path, Action<InputWarning>? warn = null)
    {
        if (Path.GetExtension(path).ToLowerInvariant() is ".pgm" or ".png" or ".bmp")
        {
            throw new InputException(path, null, "this is a map's image. Name the YAML file that was saved with it.");
        }

        MapYaml yaml = new(path);
        void Warn(string key, string cause) => warn?.Invoke(new InputWarning(path, yaml.LineOf(key), cause));
        foreach (string key in yaml.Keys.Except(Keys, StringComparer.OrdinalIgnoreCase))
        {
            Warn(key, $"the key {PlainText.Quote(key)} is ignored. {Spelling.Suggest(key, Keys)}");
        }

        double resolutionM = ReadResolution(yaml, Warn);
        (Vec origin, double yawRad) = ReadOrigin(yaml, Warn);
        FreeShades shades = new(yaml);
        (string imagePath, bool isGuessed) = FindImage(path, yaml, Warn);
        Picture picture = Picture.Load(imagePath);
        bool[] isFree = shades.In(picture, cause => Warn("free_thresh", cause));
        CellGrid cells = ToCells(picture, isFree);
        return Complaint(cells) is { } complaint
            ? throw new InputException(path, null, complaint)
            : new OccupancyMap(cells, resolutionM, origin, yawRad)
            {
                ImagePath = Path.GetFullPath(imagePath),
                IsImageGuessed = isGuessed,
            };
    }

    /// <summary>Why no room can be made of these cells, or null.</summary>
    public static string? Complaint(CellGrid cells) => cells.Borders().Take(CellGrid.MostBorders + 1).Count() switch
    {
        0 => "no cell of the map is free, and all beyond its edge is kept out too, for a mask as well. "
            + "Check negate, mode and free_thresh.",
        > CellGrid.MostBorders => $"the map is too ragged: its free cells have more than the limit of {CellGrid.MostBorders} corners. "
            + "Crop the image to where the robot drives, or clean it of specks.",
        _ => null,
    };

    private static double ReadResolution(MapYaml yaml, Action<string, string> warn)
    {
        double resolutionM = yaml.Number("resolution", Resolution);
        if (resolutionM >= UnusualResolutionM)
        {
            warn("resolution", Invariant($"resolution is {resolutionM} metres for each pixel, which is unusually large. ")
                + "Is it in millimetres, centimetres or inches?");
        }

        return resolutionM;
    }

    private static (Vec Origin, double YawRad) ReadOrigin(MapYaml yaml, Action<string, string> warn)
    {
        // Some of ROS's map savers work the yaw out from an empty quaternion, and write the NaN that they get.
        if (yaml.TryReplaceNaN("origin", index: 2, "0"))
        {
            warn("origin", "the yaw in origin is not a number. A map saver writes that where 0 is meant, so 0 is taken.");
        }

        Allowed coordinate = Between(-1e5, 1e5);
        Allowed yaw = Between(-6.3, 6.3).Because("a yaw in radians");
        double[] origin = yaml.Numbers("origin", "[x, y, yaw]", coordinate, coordinate, yaw);
        if (origin[2] != 0)
        {
            warn("origin", Invariant($"the yaw in origin is {origin[2]}, so the image is turned about its lower left corner. ")
                + "Nav2's costmaps ignore the yaw, and have its walls and zones elsewhere. "
                + "To place them as Nav2 does, make it 0. `cbf route` draws them.");
        }

        return (new Vec(origin[0], origin[1]), origin[2]);
    }

    /// <summary>A map that was copied from another computer may still name its image's old folder, or another letter case.</summary>
    private static (string Path, bool IsGuessed) FindImage(string yamlPath, MapYaml yaml, Action<string, string> warn)
    {
        string folder = Path.GetDirectoryName(yamlPath) ?? "";
        string named = Path.Combine(folder, yaml.Text("image").Replace('\\', '/'));
        if (File.Exists(named))
        {
            return (named, false);
        }

        string missing = $"there is no image at '{PlainText.Visible(yaml.Text("image"))}'";
        if (FileNamed(Path.GetFileName(named), folder) is not { } beside)
        {
            throw yaml.Error("image", $"{missing}. Put the image in this file's folder, and give its name here.");
        }

        warn("image", $"{missing}, so '{PlainText.Visible(beside)}', beside this file, is taken. If that is right, give only its name.");
        return (beside, true);
    }

    /// <summary>The file of exactly this name, or else the only one that differs from it in letter case.</summary>
    private static string? FileNamed(string name, string folder)
    {
        string exact = Path.Combine(folder, name);
        if (File.Exists(exact))
        {
            return exact;
        }

        string[] alike =
        [
            .. Directory.EnumerateFiles(folder.Length == 0 ? "." : folder, "*", new EnumerationOptions())
                .Where(file => Path.GetFileName(file).Equals(name, StringComparison.OrdinalIgnoreCase)),
        ];
        return alike is [string only] ? only : null;
    }

    private static CellGrid ToCells(Picture picture, bool[] isFree)
    {
        (int width, int height, ushort[] shades) = picture;
        byte[] free = new byte[shades.Length];
        for (int y = 0; y < height; y++)
        {
            // The image's first row is the highest.
            for (int x = 0, from = (height - 1 - y) * width, to = y * width; x < width; x++)
            {
                free[to + x] = isFree[shades[from + x]] ? (byte)1 : (byte)0;
            }
        }

        return new CellGrid(width, height, free);
    }
}

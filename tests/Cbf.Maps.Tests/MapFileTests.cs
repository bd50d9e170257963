using System.Text;
using Cbf.Files;
using Cbf.Geometry;

namespace Cbf.Maps.Tests;

public sealed class MapFileTests : IDisposable
{
    private const string Yaml = "image: map.img\nresolution: 0.5\norigin: [1.0, 2.0, 0.0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.25\n";

    /// <summary>Four by two. It begins with a byte that is also a line break.</summary>
    private static readonly byte[] Greys = [10, 254, 205, 0, 192, 191, 255, 50];

    private readonly ScratchFolder folder = new();
    private readonly List<InputWarning> warnings = [];

    public static TheoryData<string> Formats => ["pgm", "pgm from Windows", "pgm as text", "pgm of 16 bits", "ppm", "png", "grey png", "bmp", "bmp in runs"];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Formats))]
    public void Every_format_gives_the_same_cells(string format) => Assert.Equal("#.##/.#.#", Cells(Load(Yaml, Encode(format))));

    [Theory]
    [InlineData("negate: 0", "negate: 1", ".##./####")]
    [InlineData("negate: 0", "negate:\u00A01", ".##./####")]
    [InlineData("negate: 0", "negate: true", ".##./####")]
    [InlineData("negate: 0", "negate: 0\nmode: scale", "#.##/.#.#")]
    [InlineData("negate: 0", "negate: 0\nmode: \"Raw\"", "###./####")]
    [InlineData("0.25", "0.196", "#.##/##.#")]
    [InlineData("[1.0, 2.0, 0.0]", "\n  - 1\n  - 2e0\n  - -0.0 # yaw", "#.##/.#.#")]
    public void The_keys_decide_which_cells_are_free(string old, string replacement, string cells) =>
        Assert.Equal(cells, Cells(Load(Yaml.Replace(old, replacement), Encode("pgm"))));

    [Fact]
    public void Grey_205_gets_a_note_only_where_the_threshold_would_free_it()
    {
        Load(Yaml.Replace("0.25", "0.196"), Encode("pgm"));
        Assert.Empty(warnings);
        Load(Yaml, Encode("pgm"));
        Assert.Contains("line 6: free_thresh would make the 1 cells of grey 205 free", Assert.Single(warnings).ToString());
    }

    [Theory]
    [InlineData(204, 1, 0, true)]
    [InlineData(206, 1, 0, true)]
    [InlineData(204, 1, 1, true)]
    [InlineData(192, 40, 0, true)]
    [InlineData(220, 40, 1, true)]
    [InlineData(220, 3, 0, false)]
    [InlineData(220, 100, 0, false)]
    [InlineData(250, 40, 0, false)]
    public void A_grey_that_probably_means_unknown_is_kept_out_with_a_note(int grey, int cells, int negate, bool isUnknown)
    {
        IEnumerable<int> greys = Enumerable.Range(0, 100).Select(x => x < cells ? grey : 254);
        byte[] image = [.. "P5 100 1 255 "u8, .. greys.Select(value => (byte)(negate == 1 ? 255 - value : value))];
        OccupancyMap map = Load(Yaml.Replace("negate: 0", $"negate: {negate}"), image);

        Assert.Equal(isUnknown ? cells : 0, Cells(map).Count('#'));
        Assert.Equal(isUnknown ? 1 : 0, warnings.Count(warning => warning.Cause.Contains($"the {cells} cells of grey", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(0, "#.##/##.#")]
    [InlineData(1, "###./####")]
    public void White_is_free_on_a_scale_that_starts_from_nothing(int negate, string cells) =>
        Assert.Equal(cells, Cells(Load(Yaml.Replace("negate: 0", $"negate: {negate}\nmode: scale").Replace("0.25", "0.0"), Encode("pgm"))));

    [Theory]
    [InlineData("0.0]", "0.2]", "line 3: the yaw in origin is 0.2", 0.2)]
    [InlineData("0.0]", "-0.001]", "Nav2's costmaps ignore the yaw", -0.001)]
    [InlineData("0.0]", "-nan]", "0 is meant", 0)]
    [InlineData("0.0]", ".NaN]", "0 is meant", 0)]
    [InlineData("0.0]", "-nan(ind)]", "0 is meant", 0)]
    [InlineData("map.img", "C:\\old laptop\\map.img", "beside this file, is taken", 0)]
    [InlineData("map.img", "/home/old/maps/MAP.img", "beside this file, is taken", 0)]
    [InlineData("0.5\n", "5\n", "centimetres", 0)]
    public void A_doubtful_file_is_read_with_a_warning(string old, string replacement, string cause, double yawRad)
    {
        OccupancyMap map = Load(Yaml.Replace("0.25", "0.196").Replace(old, replacement), Encode("pgm"));

        Assert.Equal(("#.##/##.#", yawRad), (Cells(map), map.YawRad));
        Assert.Contains(cause, Assert.Single(warnings).ToString());
    }

    [Fact]
    public void Colours_are_averaged_and_what_is_not_opaque_is_unknown()
    {
        byte[] row = [0, 255, 66, 255, 255, 255, 255, 63, 255, 255, 255, 255, 254, 255, 255, 255, 255];
        Assert.Equal(".##.", Cells(Load(Yaml, Images.Png(4, 1, colourType: 6, bits: 8, row))));
    }

    [Fact]
    public void The_map_turns_about_its_lower_left_corner()
    {
        // A quarter turn lays the bottom row along x = 0.75, from y = 2 upward. Its first and third cells are free.
        OccupancyMap map = Load(Yaml.Replace("0.0]", "1.5707963]"), Encode("pgm"));
        Vec[] points = [new(0.75, 2.25), new(0.75, 2.75), new(0.75, 3.25), new(0.25, 2.75), new(1.25, 2.25)];
        Assert.Equal([0.25, -0.25, 0.25, 0.25, -0.25], points.Select(point => Math.Round(map.Nearest(point).DistanceM, 5)));
    }

    [Theory]
    [InlineData("resolution: 0.5\n", "", "the key 'resolution' is missing")]
    [InlineData("0.5\n", "0,5\n", "line 2: resolution has '0,5', but it needs a number")]
    [InlineData("0.5\n", "NaN\n", "line 2: resolution")]
    [InlineData("0.5\n", "50\n", "metres for each pixel")]
    [InlineData(", 0.0]", "]", "line 3: origin must be [x, y, yaw]")]
    [InlineData("[1.0,", "[nan,", "line 3: origin")]
    [InlineData("0.0]", "90]", "radians")]
    [InlineData("0.0]", "0.0", "not valid YAML")]
    [InlineData("negate: 0", "negate: maybe", "line 4: negate")]
    [InlineData("negate: 0", "negate: 0\nnegate: 1", "line 5: 'negate' is given twice")]
    [InlineData("negate: 0", "negate: 0\nmode: binary", "trinary, scale or raw")]
    [InlineData("0.25", "0.7", "swapped")]
    [InlineData("0.25", "0", "no cell of the map is free")]
    [InlineData("map.img", "other.pgm", "line 1: there is no image")]
    [InlineData("map.img", "map.yaml", "not a PGM, PNG or BMP")]
    [InlineData(Yaml, "", "not a map's YAML file")]
    public void A_bad_file_is_refused_with_its_cause(string old, string replacement, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Load(Yaml.Replace(old, replacement), Encode("pgm"))).Message);

    [Theory]
    [MemberData(nameof(Formats))]
    public void An_image_that_is_cut_off_anywhere_in_its_pixels_is_refused(string format)
    {
        byte[] whole = Encode(format);
        int closing = format.EndsWith("png", StringComparison.Ordinal) ? 4 : format is "pgm from Windows" or "pgm as text" ? 1 : 0;
        for (int length = 8; length < whole.Length - closing; length++)
        {
            Assert.Contains("cut off", Assert.Throws<InputException>(() => Load(Yaml, whole[..length])).Message);
        }
    }

    [Fact]
    public void A_well_formed_PNG_with_too_few_rows_is_refused() =>
        Assert.Contains("cut off", Assert.Throws<InputException>(() => Load(Yaml, GreyPng(height: 3))).Message);

    [Fact]
    public void A_huge_image_is_refused_from_its_header()
    {
        byte[] bitmap = Encode("bmp");
        BitConverter.TryWriteBytes(bitmap.AsSpan(18), 30_000);
        BitConverter.TryWriteBytes(bitmap.AsSpan(22), 30_000);
        foreach (byte[] image in new[] { "P5 30000 30000 255\n"u8.ToArray(), bitmap, Images.Png(30_000, 30_000, 0, 8, []) })
        {
            Assert.Contains("30000 by 30000 pixels, and the limit is", Assert.Throws<InputException>(() => Load(Yaml, image)).Message);
        }
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Damage_to_either_file_gives_a_map_or_a_message(string format)
    {
        Random random = new(1);
        for (int i = 0; i < 120; i++)
        {
            (byte[] image, char[] yaml) = (Encode(format), Yaml.ToCharArray());
            for (int hits = random.Next(1, 4); hits > 0; hits--)
            {
                if (i % 2 == 0)
                {
                    image[random.Next(image.Length)] = (byte)random.Next(256);
                }
                else
                {
                    yaml[random.Next(yaml.Length)] = "[]{}:,&*!|>'\"#%-?\t\n 9e\\"[random.Next(23)];
                }
            }

            Exception problem = Record.Exception(() => Load(new string(yaml), image));
            Assert.True(problem is null or InputException, problem?.ToString());
        }
    }

    private static string Cells(OccupancyMap map) => string.Join('/', Enumerable.Range(0, map.Cells.Height).Reverse()
        .Select(y => string.Concat(Enumerable.Range(0, map.Cells.Width).Select(x => map.Cells.IsFree(x, y) ? '.' : '#'))));

    private static byte[] Encode(string format)
    {
        static byte[] Rgba(byte[] greys) => [.. greys.SelectMany(grey => new[] { grey, grey, grey, byte.MaxValue })];
        return format switch
        {
            "pgm" => [.. "P5\n# CREATOR: 5 cm\n4 2\n255\n"u8, .. Greys],
            "pgm from Windows" => [.. "P5\r\n4 2\r\n255\r\n"u8, .. Greys],
            "pgm as text" => Encoding.ASCII.GetBytes($"P2 4 2 255\n{string.Join(' ', Greys)}\n"),
            "pgm of 16 bits" => [.. "P5 4 2 65535 "u8, .. Greys.SelectMany(grey => new[] { grey, grey })],
            "ppm" => [.. "P6 4 2 255 "u8, .. Greys.SelectMany(grey => new[] { grey, grey, grey })],
            "png" => Images.Png(4, 2, colourType: 6, bits: 8, [0, .. Rgba(Greys[..4]), 0, .. Rgba(Greys[4..])]),
            "grey png" => GreyPng(height: 2),
            "bmp" => Images.Bmp(4, 2, bits: 32, compression: 0, [], [.. Rgba(Greys[4..]), .. Rgba(Greys[..4])]),
            _ => Images.Bmp(4, 2, bits: 8, compression: 1, Rgba(Greys), [0, 4, 4, 5, 6, 7, 0, 0, 1, 0, 0, 3, 1, 2, 3, 0]),
        };
    }

    private static byte[] GreyPng(int height) => Images.Png(4, height, colourType: 0, bits: 8, [0, .. Greys[..4], 0, .. Greys[4..]]);

    private OccupancyMap Load(string yaml, byte[] image)
    {
        File.WriteAllBytes(folder.PathOf("map.img"), image);
        return MapFile.Load(folder.Write("map.yaml", yaml), warnings.Add);
    }
}

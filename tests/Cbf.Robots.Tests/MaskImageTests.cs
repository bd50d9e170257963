using Cbf.Files;

namespace Cbf.Robots.Tests;

public class MaskImageTests
{
    [Fact]
    public void A_mask_whose_image_is_missing_does_not_take_the_floors_image_of_the_same_name()
    {
        const string Rest = "resolution: 1\norigin: [-2, -2, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n";
        using ScratchFolder folder = new();
        folder.Write("map.pgm", "P2 4 4 255 " + string.Join(' ', Enumerable.Repeat(254, 16)));
        folder.Write("floor.yaml", "image: map.pgm\n" + Rest);
        folder.Write("mask.yaml", "image: masks/map.pgm\n" + Rest);
        string scenario = folder.Write("scenario.toml", "map = \"floor.yaml\"\nkeep_out_mask = \"mask.yaml\"\n" + Examples.ScenarioText);

        InputException refusal = Assert.Throws<InputException>(() => ScenarioFile.Load(scenario));
        Assert.Equal((2, true), (refusal.Line, refusal.Message.Contains("Copy the right image")));
    }
}

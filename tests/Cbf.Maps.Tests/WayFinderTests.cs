using Cbf.Geometry;

namespace Cbf.Maps.Tests;

public class WayFinderTests
{
    [Fact]
    public void A_finder_keeps_the_graph_that_is_in_use_and_lets_old_ones_go()
    {
        WayFinder finder = new(new Floor([], [new Circle(default, 0.1)], _ => false));
        TangentGraph used = finder.GraphFor(0.1), old = finder.GraphFor(0.11);
        for (int goal = 0; goal < 20; goal++)
        {
            double roomM = 0.2 + (0.001 * goal);
            Assert.NotNull(finder.Find(new Vec(-0.4, 0), new Vec(0.4, 0), new Rooms(0.1, roomM, roomM, roomM)));
            finder.GraphFor(roomM);
        }

        Assert.Same(used, finder.GraphFor(0.1));
        Assert.NotSame(old, finder.GraphFor(0.11));
    }
}

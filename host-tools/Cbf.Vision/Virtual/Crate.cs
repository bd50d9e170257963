namespace Cbf.Vision;

/// <summary>A box that stands on the virtual camera's floor. It is only seen: the robot knows nothing of it.</summary>
internal sealed record Crate(Box Foot, double HeightM)
{
    /// <summary>Shares of the light. The faces differ, so that the top can be told from the sides.</summary>
    private const float Top = 0.62f, SideAcrossX = 0.2f, SideAcrossY = 0.13f;

    /// <summary>A disc of the floor that holds all that the box hides.</summary>
    public (Vec Center, double RadiusM) Shadow(Optics optics)
    {
        Vec below = optics.Hit(default, 0);
        double swell = optics.PlaceM.Z / Math.Max(optics.PlaceM.Z - HeightM, 1e-3);
        Vec[] corners = [.. Foot.Corners, .. Foot.Corners.Select(corner => below + (swell * (corner - below)))];
        Vec center = Vec.Mean(corners);
        return (center, corners.Max(center.DistanceTo));
    }

    /// <summary>Where a line of sight first meets the box, and the shade there. Null if it passes.</summary>
    public (double HeightM, float Shade)? Meet(Optics optics, Vec ray)
    {
        Vec floor = optics.Hit(ray, 0);
        (double lowX, double highX) = HeightsBetween(Foot.MinX, Foot.MaxX, floor.X, ray.X);
        (double lowY, double highY) = HeightsBetween(Foot.MinY, Foot.MaxY, floor.Y, ray.Y);
        double sideM = Math.Min(highX, highY);
        if (Math.Min(sideM, HeightM) < Math.Max(0, Math.Max(lowX, lowY)))
        {
            return null;
        }

        float side = highX < highY ? SideAcrossX : SideAcrossY;
        return sideM < HeightM ? (sideM, side) : (HeightM, Top);
    }

    /// <summary>The heights between which a line of sight is within the box's span along one axis.</summary>
    private static (double Low, double High) HeightsBetween(double least, double most, double onFloor, double perFall)
    {
        double first = (onFloor - least) / perFall;
        double second = (onFloor - most) / perFall;
        return (Math.Min(first, second), Math.Max(first, second));
    }
}

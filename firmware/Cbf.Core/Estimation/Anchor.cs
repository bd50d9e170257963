namespace Cbf.Core.Estimation;

/// <summary>A pose that was known at a mark, from which the odometer can tell the pose at any later time. Its bounds leave out the slack.</summary>
internal sealed class Anchor : Mark
{
    public float PoseX, PoseY, PoseHeading, Error, HeadingError;

    /// <summary>Takes the odometer's place and sums from a mark.</summary>
    public void TieTo(Mark mark)
    {
        X = mark.X;
        Y = mark.Y;
        Heading = mark.Heading;
        Travel = mark.Travel;
        Way = mark.Way;
        Straying = mark.Straying;
        Growth = mark.Growth;
        HeadingGrowth = mark.HeadingGrowth;
    }

    public void CopyFrom(Anchor other)
    {
        TieTo(other);
        PoseX = other.PoseX;
        PoseY = other.PoseY;
        PoseHeading = other.PoseHeading;
        Error = other.Error;
        HeadingError = other.HeadingError;
    }
}

namespace Cbf.Core.Estimation;

/// <summary>
/// A pose on the floor, paired with what the odometer read at that instant. The pose at any later time is this one
/// plus what the odometer has counted since. The inherited fields are that reading, in the odometer's own frame.
/// </summary>
internal sealed class Anchor : Mark
{
    /// <summary>On the floor, in metres and radians.</summary>
    public float PoseX, PoseY, PoseHeading;

    /// <summary>Bounds on that pose's error. They leave out <see cref="Mark.Slack"/>, which belongs to each instant alone and does not add up.</summary>
    public float Error, HeadingError;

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

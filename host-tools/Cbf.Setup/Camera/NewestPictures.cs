using Cbf.Files;
using Cbf.Vision;

namespace Cbf.Setup;

/// <summary>
/// A live camera that is read only now and then. Each read gives a picture that is new, and none that has queued.
/// </summary>
internal sealed class NewestPictures : IPictureSource
{
    private readonly SemaphoreSlim arrivals = new(0);
    private readonly CancellationToken cancellation;
    private readonly PictureFeed feed;

    public NewestPictures(Func<IPictureSource> open, CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        feed = new PictureFeed(open, () => LiveTracker.HostS, () => arrivals.Release(), StallWatch.UsualPatience);
    }

    public Frame? Read(Picture? spare)
    {
        feed.HandBack(spare);
        while (arrivals.Wait(StallWatch.UsualPatience, cancellation))
        {
            if (feed.Take() is (Frame frame, double arrivalS))
            {
                return frame with { TimeS = arrivalS };
            }
        }

        throw new InputException($"no pictures are coming from the camera. {feed.Failure}".TrimEnd());
    }

    /// <summary>The semaphore holds no handle, and the feed's thread may yet release it, so it is left alone.</summary>
    public void Dispose() => feed.Dispose();
}

using System;
using Cbf.Core.Setup;

namespace Cbf.Core.Link;

/// <summary>
/// Gathers a configuration blob, piece by piece and in order. A blob with a map is a large part of the heap, so there
/// is a buffer only from the first piece until the restart, when the new configuration keeps it.
/// </summary>
internal sealed class Upload
{
    /// <summary>Enough for any blob without a map.</summary>
    public const int SmallBytes = 2048;

    private byte[]? _blob;
    private int _length;

    /// <summary>A piece with no bytes, which is not the next, begins an upload and gives its length as the offset.</summary>
    public Answer Add(int offset, byte[] bytes, int at, int count)
    {
        int end = offset + count;
        bool isNext = offset == 0 || offset == _length;
        if (Configuration.LargestBlobBytes < end || (!isNext && count != 0))
        {
            return Answer.BadValue;
        }

        if (!isNext)
        {
            Forget();
            return TryGrow(offset) ? Answer.Done : Answer.NoRoom;
        }

        if ((_blob == null || _blob.Length < end) && !TryGrow(end <= SmallBytes ? SmallBytes : Configuration.LargestBlobBytes))
        {
            return Answer.NoRoom;
        }

        Array.Copy(bytes, at, _blob!, offset, count);
        _length = end;
        return Answer.Done;
    }

    /// <summary>Reads the upload, and forgets it. Null, with the reason, unless it may take the place of <paramref name="present"/>.</summary>
    public Configuration? Take(Configuration present, bool drivesMotors, out Answer answer)
    {
        ConfigurationError error = ConfigurationError.Damaged;
        Configuration? upload = _blob == null ? null : Configuration.TryAdopt(_blob, _length, out error);
        Forget();
        answer = upload == null ? Answer.BadConfiguration + (int)error
            : !upload.Wiring.IsSameAs(present.Wiring) ? Answer.OtherWiring
            : drivesMotors && upload.Filter.Mode != Safety.FilterMode.Guarded ? Answer.NotGuarded
            : Answer.Done;
        return answer == Answer.Done ? upload : null;
    }

    /// <summary>A robot that drives needs its heap more than an upload that was left unfinished.</summary>
    public void ForgetIfLarge()
    {
        if (_blob != null && SmallBytes < _blob.Length)
        {
            Forget();
        }
    }

    public void Forget()
    {
        _blob = null;
        _length = 0;
    }

    private bool TryGrow(int capacity)
    {
        try
        {
            byte[] larger = new byte[capacity];
            if (_blob != null)
            {
                Array.Copy(_blob, 0, larger, 0, _length);
            }

            _blob = larger;
            return true;
        }
        catch (OutOfMemoryException)
        {
            Forget();
            return false;
        }
    }
}

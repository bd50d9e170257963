using System;

namespace Cbf.Core.Link;

/// <summary>
/// Streams a configuration blob to the board's storage, piece by piece and in order. Writing flash suspends the whole
/// chip, so a piece is only noted when it comes, and is written once the period's duties are out.
/// </summary>
internal sealed class Storer(IStorage storage)
{
    /// <summary>There is something for <see cref="Write"/> to do.</summary>
    public bool HasWork;

    private readonly byte[] _piece = new byte[MessageWriter.UploadBytes];

    /// <summary>The announced length is 0 while no store is under way. A piece of 0 bytes stands for the announcement.</summary>
    private int _announcedBytes, _receivedBytes, _pieceBytes;
    private bool _hasFailed;

    public Answer Begin(int blobBytes, int roomBytes)
    {
        Abandon();
        if (blobBytes == 0)
        {
            return Answer.BadValue;
        }

        if (roomBytes < blobBytes)
        {
            return Answer.NoRoom;
        }

        _announcedBytes = blobBytes;
        _pieceBytes = 0;
        HasWork = true;
        return Answer.Done;
    }

    /// <summary>The answer comes before the piece is written, so a failure shows in the next one.</summary>
    public Answer Add(int offset, byte[] bytes, int at, int count)
    {
        if (_hasFailed)
        {
            return Answer.StorageFailed;
        }

        bool isNext = offset == _receivedBytes && !HasWork;
        if (!isNext || _piece.Length < count || _announcedBytes < offset + count)
        {
            return Answer.BadValue;
        }

        Array.Copy(bytes, at, _piece, 0, count);
        _pieceBytes = count;
        _receivedBytes += count;
        HasWork = true;
        return Answer.Done;
    }

    public void Write()
    {
        HasWork = false;
        try
        {
            if (_pieceBytes == 0)
            {
                storage.BeginIncoming();
            }
            else
            {
                storage.Append(_piece, _pieceBytes);
            }
        }
        catch (Exception)
        {
            _hasFailed = true;
        }
    }

    /// <summary>Ends the store. Done if all that was announced has been written.</summary>
    public Answer Finish()
    {
        bool isWhole = _announcedBytes != 0 && _receivedBytes == _announcedBytes && !HasWork;
        bool hasFailed = _hasFailed;
        Abandon();
        if (hasFailed)
        {
            return Answer.StorageFailed;
        }

        return isWhole ? Answer.Done : Answer.BadConfiguration + (int)Setup.ConfigurationError.Damaged;
    }

    /// <summary>Leaves the flash alone. What was written counts for nothing, and the next store replaces it.</summary>
    public void Abandon()
    {
        _announcedBytes = 0;
        _receivedBytes = 0;
        _hasFailed = false;
        HasWork = false;
    }
}

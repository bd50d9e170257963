using System;
using Cbf.Core.Guidance;
using Cbf.Core.Setup;

namespace Cbf.Core.Link;

/// <summary>Gathers a list of waypoints or a route, so that it takes effect whole or not at all. Pieces must come in order.</summary>
internal sealed class Staging
{
    /// <summary>The square of 10 km.</summary>
    private const float LargestSquare = 1e8f;

    /// <summary>The last piece of a list has been put to use.</summary>
    public bool HasNewWaypoints;

    /// <summary>Made to the size of the list. Standing room for the longest route and its successor would be a twentieth of a small heap.</summary>
    private float[]? _values;
    private MessageType _type;
    private int _next, _total;

    /// <summary>Takes a piece of <paramref name="count"/> bytes. The argument holds its first point, and the list's length.</summary>
    public Answer Add(MessageType type, int argument, byte[] bytes, int at, int count, WaypointGuidance guidance)
    {
        bool isRoute = type == MessageType.Route;
        int width = isRoute ? 3 : 2, capacity = isRoute ? RouteFollower.LinkCapacity : Mission.Capacity;
        int first = argument & 0xFF, total = argument >> 8, end = first + count / (4 * width);
        bool isNext = first == 0 || (first == _next && total == _total && type == _type);
        if (!isNext || count % (4 * width) != 0 || capacity < total || total < end)
        {
            return Answer.BadValue;
        }

        _next = 0;
        if (!TryMakeRoom(width * total))
        {
            return Answer.NoRoom;
        }

        if (!TryStore(bytes, at, width * first, width * end))
        {
            return Answer.BadValue;
        }

        if (end < total)
        {
            _next = end;
            _total = total;
            _type = type;
            return Answer.Done;
        }

        if (isRoute)
        {
            guidance.AdoptRoute(_values!, total);
        }
        else
        {
            guidance.AdoptWaypoints(_values!, total);
        }

        // The guidance has kept the array.
        _values = null;
        HasNewWaypoints = true;
        return Answer.Done;
    }

    private bool TryMakeRoom(int length)
    {
        if (_values != null && length <= _values.Length)
        {
            return true;
        }

        _values = null;
        try
        {
            _values = new float[length];
            return true;
        }
        catch (OutOfMemoryException)
        {
            return false;
        }
    }

    /// <summary>Each piece is checked as it comes, so that no period has to go through the whole list.</summary>
    private bool TryStore(byte[] bytes, int at, int from, int to)
    {
        float[] values = _values!;
        for (int i = from; i < to; i++, at += 4)
        {
            float value = BitConverter.ToSingle(bytes, at);
            if (!(value * value < LargestSquare))
            {
                return false;
            }

            values[i] = value;
        }

        return true;
    }
}

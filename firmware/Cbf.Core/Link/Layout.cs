namespace Cbf.Core.Link;

/// <summary>Where the link's own fields lie in a frame, in bytes from its start. docs/link.md has the tables.</summary>
internal static class Layout
{
    /// <summary>Every frame ends with a CRC-32.</summary>
    public const int CrcBytes = 4;

    /// <summary>A message to the board.</summary>
    public static class Message
    {
        public const int Sequence = 4;
        public const int Argument = 6;
        public const int Stamp = 8;
        public const int Data = 12;
    }

    /// <summary>A telemetry frame. <see cref="Telemetry"/> writes the fields that come from the control loop.</summary>
    public static class Report
    {
        public const int Steps = 4;
        public const int Hash = 8;
        public const int Sequence = 16;
        public const int Answered = 18;
        public const int Answer = 20;
        public const int Conditions = 21;
        public const int Rejected = 22;
        public const int FixesRefused = 23;
        public const int Time = Telemetry.InputsOffset;
        public const int Latency = Telemetry.InputsOffset + 4;
    }

    /// <summary>The board's reply to a Status message.</summary>
    public static class Status
    {
        public const int Sequence = 4;
        public const int FreeHeap = 8;
        public const int Room = 12;
        public const int KeptHash = 16;
        public const int Bytes = 24;
    }
}

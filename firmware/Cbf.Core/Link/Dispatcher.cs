using Cbf.Core.Supervision;

namespace Cbf.Core.Link;

/// <summary>Does what each admitted message asks, and keeps the answer for the telemetry.</summary>
internal sealed class Dispatcher(LinkEndpoint link, SilenceWatch silence, Restarter restarter)
{
    /// <summary>A sample names the step that it is for by the low 16 bits of the count.</summary>
    private const int StepMask = 0xFFFF;

    /// <summary>Hardware in the loop: the inputs that the host has sent for this period's step, if <see cref="HasSample"/>.</summary>
    public readonly Inputs Sample = new();
    public bool HasSample;

    public readonly Staging Staging = new();

    /// <summary>The last answer, and the number of the message that it belongs to.</summary>
    public Answer Answer;
    public int Answered;

    /// <summary>A status frame is owed to the host.</summary>
    public bool IsStatusAsked;

    /// <summary>In a simulation the sample holds the requests, and the motors are off already.</summary>
    public void Stop(Inputs inputs)
    {
        if (!link.IsSimulated)
        {
            inputs.Request = Request.Stop;
        }
    }

    /// <summary>False, with nothing done, for an unknown type, a wrong length, or a message that has no place in this mode.</summary>
    public bool TryAct(FrameReader frame, int sequence, Inputs inputs)
    {
        byte[] bytes = frame.Bytes;
        int at = frame.Start + Layout.Message.Argument;
        int argument = bytes[at] | (bytes[at + 1] << 8);
        int data = frame.Start + Layout.Message.Data;
        int size = frame.Length - (Layout.Message.Data + Layout.CrcBytes);
        switch (frame.Type)
        {
            // These are not answered.
            case MessageType.Ping:
                return size == 0;
            case MessageType.Velocity when size == InputsCodec.VelocityBytes && !link.IsSimulated:
                InputsCodec.ReadVelocity(bytes, data, inputs);
                return true;
            case MessageType.Fix when size == InputsCodec.FixBytes && !link.IsSimulated:
                InputsCodec.ReadFix(bytes, data, inputs);
                return true;
            case MessageType.Sample when link.IsSimulated && !HasSample && argument == (link.Steps & StepMask):
                HasSample = InputsCodec.Read(bytes, data, data + size, Sample);
                return HasSample;
            case MessageType.Status when size == 0 && link.Storage != null:
                IsStatusAsked = true;
                return true;

            // These are.
            case MessageType.Stop when size == 0:
                Answer = Answer.Done;
                break;
            case MessageType.Arm when size == 0:
                Answer = Arm((Request)argument, inputs);
                break;
            case MessageType.ClearFault when size == 0:
                Answer = ClearFault(inputs);
                break;
            case MessageType.Waypoints or MessageType.Route:
                Answer = link.IsSimulated
                    ? Answer.WrongState
                    : Staging.Add(frame.Type, argument, bytes, data, size, link.Loop.Guidance);
                break;
            case MessageType.Upload:
                Answer = restarter.AddUpload(argument, bytes, data, size);
                break;
            case MessageType.Store when link.Storage != null:
                Answer = restarter.AddToStore(argument, bytes, data, size);
                break;
            case MessageType.Restart when size == 0:
                Answer = restarter.Ask((RestartOptions)argument);
                break;
            case MessageType.Stall when size == 0:
                Answer = Stall(argument);
                break;
            default:
                return false;
        }

        Answered = sequence;
        return true;
    }

    private Answer Arm(Request how, Inputs inputs)
    {
        if (how is not (Request.RunMission or Request.Drive or Request.TestMotors))
        {
            return Answer.BadValue;
        }

        // A button that is already down could not stop the robot.
        if (link.IsButtonDown || !TryRequest(how, State.Disarmed, inputs))
        {
            return Answer.WrongState;
        }

        silence.ArmedAs = how;
        silence.ExpectsGaps = silence.IsHeardByRadio;
        return Answer.Done;
    }

    private Answer ClearFault(Inputs inputs)
    {
        if (!TryRequest(Request.ClearFault, State.Faulted, inputs))
        {
            return Answer.WrongState;
        }

        silence.ArmedAs = Request.None;
        return Answer.Done;
    }

    /// <summary>Passes a request on to the loop, unless the state is another, or a stop or a press came first in this period.</summary>
    private bool TryRequest(Request request, State needed, Inputs inputs)
    {
        if (link.IsSimulated || link.Loop.State != needed || inputs.Request != Request.None)
        {
            return false;
        }

        inputs.Request = request;
        silence.IsLinkLost = false;
        return true;
    }

    /// <summary>Only a motor test may stall, since no guarantee holds there.</summary>
    private Answer Stall(int millis)
    {
        if (link.IsSimulated || link.Loop.State != State.MotorTest)
        {
            return Answer.WrongState;
        }

        if (LinkEndpoint.LongestStallMillis < millis)
        {
            return Answer.BadValue;
        }

        link.StallMillis = millis;
        return Answer.Done;
    }
}

using System.Text;
using Cbf.Files;

namespace Cbf.Radio;

/// <summary>What an image needs to be on Wi-Fi. It is no record, so that nothing prints it by accident.</summary>
internal sealed class WifiSettings(string network, string password, RadioKey key, string robotName)
{
    /// <summary>The runtime's fields are one longer, and hold a closing zero.</summary>
    private const int LongestNetworkBytes = 31, LongestPassword = 63;

    /// <summary>WPA2's.</summary>
    private const int ShortestPassword = 8;

    public string Network => network;
    public string Password => password;
    public RadioKey Key => key;
    public string RobotName => robotName;

    public static WifiSettings ForVirtualBoard(RadioKey key, string robotName) => new("virtual", "", key, robotName);

    public static void CheckNetwork(string network)
    {
        if (Encoding.UTF8.GetByteCount(network) is 0 or > LongestNetworkBytes || network.Any(char.IsControl))
        {
            throw new InputException(
                $"--wifi is {PlainText.Quote(network)}, but the board takes a network's name of 1 to {LongestNetworkBytes} bytes.");
        }
    }

    /// <summary>An open network has an empty one.</summary>
    public static void CheckPassword(string password)
    {
        bool hasRightLength = password.Length == 0
            || (password.Length >= ShortestPassword && Encoding.UTF8.GetByteCount(password) <= LongestPassword);
        if (!hasRightLength || password.Any(char.IsControl))
        {
            throw new InputException(
                $"a Wi-Fi password has {ShortestPassword} to {LongestPassword} characters, or none if the network is open.");
        }
    }
}

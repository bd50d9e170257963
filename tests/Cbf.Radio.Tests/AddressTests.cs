using System.Net;
using Cbf.Files;
using Cbf.Link;

namespace Cbf.Radio.Tests;

[Trait("Tier", "quick")]
public class AddressTests
{
    [Theory]
    [InlineData("wifi://n20-kit", "wifi://n20-kit")]
    [InlineData("WIFI://N20 kit/", "wifi://n20-kit")]
    [InlineData("wifi://Käfer_2", "wifi://käfer-2")]
    [InlineData("wifi://7", "wifi://7")]
    [InlineData("wifi://127.0.0.1", "wifi://127.0.0.1:41650")]
    [InlineData("wifi://localhost:9", "wifi://localhost:9")]
    public void An_address_is_a_name_or_a_place(string text, string expected) =>
        Assert.Equal(expected, WifiAddress.Parse(text).ToString());

    [Theory]
    [InlineData("wifi://")]
    [InlineData("wifi://:9")]
    [InlineData("wifi://robot:0")]
    [InlineData("wifi://robot:65536")]
    [InlineData("wifi://me:secret@robot:9")]
    public void A_malformed_one_is_refused(string text) =>
        Assert.Contains("wifi://HOST:PORT", Assert.Throws<InputException>(() => WifiAddress.Parse(text)).Message);

    [Fact]
    public void Any_text_is_parsed_or_refused()
    {
        Random random = new(1);
        string[] parts = [":", "/", "[", "]", "::1", "23", "99999", "-1", "a", ".", "@", "%", " ", "\0", "é", "?", "\ud800", "\ufffe"];
        for (int i = 0; i < 5000; i++)
        {
            string text = "wifi://" + string.Concat(random.GetItems(parts, random.Next(1, 7)));
            Exception error = Record.Exception(() => Assert.InRange(WifiAddress.Parse(text).Port, 1, 65535));
            Assert.True(error is null or InputException, $"{text}: {error}");
        }
    }

    [Fact]
    public void A_network_is_asked_at_its_last_address() => Assert.Equal(
        IPAddress.Parse("127.0.3.255"), WifiAddress.BroadcastOf(IPAddress.Parse("127.0.1.7"), IPAddress.Parse("255.255.252.0")));
}

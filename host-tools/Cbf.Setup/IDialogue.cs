namespace Cbf.Setup;

/// <summary>How the set-up talks to the person at the robot.</summary>
internal interface IDialogue
{
    /// <summary>Part of the account of the set-up.</summary>
    void Line(string text);

    /// <summary>An instruction, which is shown even where the account is not.</summary>
    void Note(string text);

    /// <summary>Part of the account, which a question is about, so that it too is always shown.</summary>
    void Propose(string text);

    void Warn(string text);

    /// <summary>Progress, which the next text replaces.</summary>
    void Status(string text);

    void Verdict(bool held, string text);

    void Table(IReadOnlyList<string> headers, IEnumerable<IReadOnlyList<string>> rows);

    /// <summary>Null if no answer can come.</summary>
    string? Ask(string question);
}

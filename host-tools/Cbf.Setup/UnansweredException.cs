namespace Cbf.Setup;

/// <summary>The builder has not done or said what a step needs. The step waits, and nothing has failed.</summary>
internal sealed class UnansweredException(string what) : Exception(what);

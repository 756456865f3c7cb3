namespace VineFunctional.Cli;

/// <summary>The command line itself is wrong, whatever the files hold.</summary>
internal sealed class UsageException(string message) : Exception(message);

namespace VineFunctional;

/// <summary>How long work runs. Nothing here changes a result.</summary>
public record RunOptions
{
    /// <summary>The most threads to use. The default, 0, is every core.</summary>
    public int Threads
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value, nameof(Threads));
            field = value;
        }
    }
}

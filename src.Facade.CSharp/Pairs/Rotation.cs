namespace VineFunctional;

/// <summary>An anticlockwise turn of a pair copula's density c. Its value is the angle in degrees.</summary>
public enum Rotation
{
    /// <summary>c(u1, u2)</summary>
    None = 0,

    /// <summary>c(u2, 1 − u1)</summary>
    By90 = 90,

    /// <summary>c(1 − u1, 1 − u2)</summary>
    By180 = 180,

    /// <summary>c(1 − u2, u1)</summary>
    By270 = 270,
}

namespace VineFunctional;

/// <summary>How a structure is laid out as a matrix. Entries are variables counted from 1, and 0 is blank.</summary>
public enum MatrixLayout
{
    /// <summary>Lower triangular, with tree 1 in the last row: the papers and R's VineCopula.</summary>
    LowerTriangular,

    /// <summary>The same with the rows reversed, so that tree 1 is the first row.</summary>
    Vinecopulib,
}

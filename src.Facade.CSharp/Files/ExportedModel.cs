namespace VineFunctional;

/// <summary>The formats of a model file.</summary>
public enum ModelFormat
{
    /// <summary>This library's own.</summary>
    Native,

    /// <summary>The JSON of vinecopulib and pyvinecopulib.</summary>
    Vinecopulib,

    /// <summary>The matrices of R's VineCopula, as JSON.</summary>
    VineCopula,
}

/// <summary>A model in the text of some format.</summary>
public sealed class ExportedModel
{
    private readonly Core.ExportedModel _inner;

    internal ExportedModel(Core.ExportedModel inner) => _inner = inner;

    /// <summary>The file's text.</summary>
    public string Text => _inner.Text;

    /// <summary>Each way in which the format's own program will see something other than the model.</summary>
    public IReadOnlyList<string> Warnings => field ??= _inner.Warnings.ToReadOnly();

    /// <inheritdoc cref="Vine.Save(string)"/>
    public void Save(string path) => OutputFile.WriteText(path, () => Text);

    /// <summary>The text's length and any warnings.</summary>
    public override string ToString() => _inner.ToString();
}

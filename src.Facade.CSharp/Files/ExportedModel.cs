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

    internal ExportedModel(Core.ExportedModel inner) =>
        (_inner, Text, Warnings) = (inner, inner.Text, inner.Warnings.ToReadOnly());

    /// <summary>The file's text.</summary>
    public string Text { get; }

    /// <summary>Each way in which the format's own program will see something other than the model.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <inheritdoc cref="Vine.Save(string)"/>
    public void Save(string path) => OutputFile.WriteText(path, () => Text, CancellationToken.None);

    /// <inheritdoc cref="Vine.Save(string)"/>
    /// <include file="../api/SharedDocs.xml" path="*/cancel/*"/>
    public Task SaveAsync(string path, CancellationToken cancellationToken = default) =>
        Task.Run(() => OutputFile.WriteText(path, () => Text, cancellationToken), cancellationToken);

    internal static Core.ModelFormat ToCore(ModelFormat format) =>
        format switch
        {
            ModelFormat.Native => Core.ModelFormat.Native,
            ModelFormat.Vinecopulib => Core.ModelFormat.Vinecopulib,
            ModelFormat.VineCopula => Core.ModelFormat.VineCopula,
            _ => throw Interop.Undefined(format),
        };

    /// <summary>The text's length and any warnings.</summary>
    public override string ToString() => _inner.ToString();
}

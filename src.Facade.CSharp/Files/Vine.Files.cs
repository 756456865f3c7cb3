namespace VineFunctional;

public sealed partial class Vine
{
    /// <summary>Reads this library's JSON, vinecopulib's, or VineCopula's matrices as JSON, told apart by content.</summary>
    /// <exception cref="FormatException">The text is not a valid model. The message names the place and the cause.</exception>
    public static Vine FromJson(string json)
    {
        var read = Core.ModelFile.read(Interop.NotNull(json).TrimStart('\uFEFF'));
        return read.IsOk ? new(read.ResultValue) : throw new FormatException(read.ErrorValue.Message);
    }

    /// <summary>Reads a model file in UTF-8 or UTF-16, of any kind that <see cref="FromJson"/> reads.</summary>
    /// <exception cref="FormatException">The file is not a valid model. The message names it, the place and the cause.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static Vine Load(string path) => InputFile.Read(path, stream =>
    {
        using TextReader reader = InputFile.Decode(stream);
        return FromJson(reader.ReadToEnd());
    });

    /// <inheritdoc cref="Load"/>
    public static Task<Vine> LoadAsync(string path, CancellationToken cancellationToken = default) =>
        Task.Run(() => Load(path), cancellationToken);

    /// <summary>The text of a model file. Reading it back gives an equal vine, to the bit.</summary>
    public string ToJson() => Core.ModelFile.write(Inner);

    /// <summary>Writes a model file, whole or not at all: a failure leaves an existing file as it was.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void Save(string path) => Save(path, CancellationToken.None);

    /// <inheritdoc cref="Save(string)"/>
    public Task SaveAsync(string path, CancellationToken cancellationToken = default) =>
        Task.Run(() => Save(path, cancellationToken), cancellationToken);

    private void Save(string path, CancellationToken cancellationToken)
    {
        using var file = new OutputFile(path);
        file.Writer.Write(ToJson());
        file.Commit(cancellationToken);
    }
}

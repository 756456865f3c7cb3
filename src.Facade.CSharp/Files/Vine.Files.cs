namespace VineFunctional;

public sealed partial class Vine
{
    /// <summary>
    /// Reads this library's JSON, vinecopulib's, or VineCopula's matrices as JSON, told apart by content.
    /// </summary>
    /// <returns>The vine, without any margins that the text holds.</returns>
    /// <exception cref="FormatException">
    /// The text is not a valid model. The message names the place and the cause.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/json/*"/>
    public static Vine FromJson(string json) =>
        JointModel.FromJson(json).Copula.Members switch
        {
            [MixtureMember only] => only.Vine,
            var all => throw new FormatException(
                $"the model is a mixture of {all.Count} vines; read it as a JointModel"
            ),
        };

    /// <summary>Reads a model file in UTF-8 or UTF-16, of any kind that <see cref="FromJson"/> reads.</summary>
    /// <returns>The vine, without any margins that the file holds.</returns>
    /// <exception cref="FormatException">
    /// The file is not a valid model. The message names it, the place and the cause.
    /// </exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/path/*"/>
    public static Vine Load(string path) => InputFile.ReadText(path, FromJson);

    /// <inheritdoc cref="Load"/>
    /// <include file="../api/SharedDocs.xml" path="*/cancel/*"/>
    public static Task<Vine> LoadAsync(string path, CancellationToken cancellationToken = default) =>
        Task.Run(() => Load(path), cancellationToken);

    /// <summary>The text of a model file. Reading it back gives an equal vine, to the bit.</summary>
    /// <returns>JSON in this library's own format.</returns>
    public string ToJson() => JointModel.FromMixture(this).ToJson();

    /// <summary>The vine as the text of a format, a peer's among them.</summary>
    /// <exception cref="ArgumentException">
    /// The format cannot hold one of the pairs, which the message names.
    /// </exception>
    /// <include file="../api/SharedDocs.xml" path="*/export/*"/>
    public ExportedModel Export(ModelFormat format) => JointModel.FromMixture(this).Export(format);

    /// <summary>Writes a model file, whole or not at all: a failure leaves an existing file as it was.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/savePath/*"/>
    public void Save(string path) => OutputFile.WriteText(path, ToJson);

    /// <inheritdoc cref="Save(string)"/>
    /// <include file="../api/SharedDocs.xml" path="*/cancel/*"/>
    public Task SaveAsync(string path, CancellationToken cancellationToken = default) =>
        Task.Run(() => OutputFile.WriteText(path, ToJson, cancellationToken), cancellationToken);
}

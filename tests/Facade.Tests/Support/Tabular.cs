using System.IO.Compression;
using System.Text;
using VineFunctional.Tables;

namespace VineFunctional.Tests;

/// <summary>Tables and archives in memory.</summary>
internal static class Tabular
{
    public static Table Read(string text, TableOptions? options = null) => Read(Encoding.UTF8.GetBytes(text), options);

    public static Table Read(byte[] bytes, TableOptions? options = null) =>
        Table.FromStream(new MemoryStream(bytes), options);

    public static string Refusal(string text, TableOptions? options = null) =>
        Refusal(Encoding.UTF8.GetBytes(text), options);

    public static string Refusal(byte[] bytes, TableOptions? options = null) =>
        Assert.Throws<FormatException>(() => Read(bytes, options)).Message;

    public static double[] Cells(this Table table) => [.. table.Names.SelectMany(table.Column)];

    public static void AssertTells(this Table table, string part) =>
        Assert.Contains(part, string.Join('\n', table.Notes));

    public static byte[] Gzip(byte[] content)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(content);
        }

        return packed.ToArray();
    }

    public static byte[] Zip(params (string Name, byte[] Content)[] files)
    {
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] content) in files)
            {
                using Stream entry = zip.CreateEntry(name).Open();
                entry.Write(content);
            }
        }

        return packed.ToArray();
    }
}

namespace VineFunctional.Tests;

internal static class Files
{
    private static readonly string s_root = FindRoot(AppContext.BaseDirectory);

    public static string Model => Path.Join(s_root, "samples", "returns-model.json");

    public static string Sample => Path.Join(s_root, "samples", "simulated-returns.csv");

    public static string Reference(string name) => Path.Join(s_root, "tests", "reference", name);

    /// <summary>A file of ../shared. Without it the test is skipped, or fails in CI.</summary>
    public static string Shared(string name)
    {
        string path = Path.GetFullPath(Path.Join(s_root, "..", "shared", name));
        Assert.True(
            File.Exists(path) || Environment.GetEnvironmentVariable("CI") != "true",
            $"CI needs ../shared/{name}"
        );
        Assert.SkipUnless(File.Exists(path), $"needs ../shared/{name}");
        return path;
    }

    private static string FindRoot(string folder) =>
        File.Exists(Path.Join(folder, "VineFunctional.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}

/// <summary>A test class with an empty folder of its own for each test.</summary>
public abstract class InFolder : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("vine-tests-").FullName;

    protected IEnumerable<string> Listing =>
        Directory.GetFileSystemEntries(Folder).Select(path => Path.GetFileName(path)).Order();

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected string PathOf(string name) => Path.Join(Folder, name);

    protected string Write(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }
}

// Compares each package's public surface with its listing in the given folder, or with --write rewrites the listings.
// It also names the public C# methods whose XML docs lack a parameter or the result.
using System.Reflection;
using Api.Check;
using PublicApiGenerator;

bool write = args.Contains("--write");
int faults = 0;
var options = new ApiGeneratorOptions
{
    IncludeAssemblyAttributes = false,
    ExcludeAttributes =
    [
        "Microsoft.FSharp.Core.CompilationMappingAttribute",
        "Microsoft.FSharp.Core.CompilationArgumentCountsAttribute",
        "Microsoft.FSharp.Core.CompilationRepresentationAttribute",
        "Microsoft.FSharp.Core.SealedAttribute",
        "System.Diagnostics.CodeAnalysis.DynamicDependencyAttribute",
        "System.Diagnostics.DebuggerDisplayAttribute",
        "System.SerializableAttribute",
    ],
};

foreach (string path in Directory.GetFiles(AppContext.BaseDirectory, "VineFunctional*.dll").Order())
{
    string listing = Path.Combine(args[0], Path.GetFileNameWithoutExtension(path) + ".txt");
    Assembly assembly = Assembly.LoadFrom(path);
    string surface = assembly.GeneratePublicApi(options).ReplaceLineEndings("\n") + "\n";
    if (write)
    {
        File.WriteAllText(listing, surface);
    }
    else if (!File.Exists(listing) || File.ReadAllText(listing).ReplaceLineEndings("\n") != surface)
    {
        Console.WriteLine($"{listing} is out of date. Run `dotnet fsi build.fsx api` and review the difference.");
        faults++;
    }

    foreach (string gap in Documentation.Gaps(assembly))
    {
        Console.WriteLine(gap);
        faults++;
    }
}

return Math.Min(faults, 1);

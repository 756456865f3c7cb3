// Compares each package's public surface with its listing in the given folder, or with --write rewrites the listings.
using System.Reflection;
using PublicApiGenerator;

bool write = args.Contains("--write");
int changed = 0;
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
    string surface = Assembly.LoadFrom(path).GeneratePublicApi(options).ReplaceLineEndings("\n") + "\n";
    if (write)
    {
        File.WriteAllText(listing, surface);
    }
    else if (!File.Exists(listing) || File.ReadAllText(listing).ReplaceLineEndings("\n") != surface)
    {
        Console.WriteLine(
            $"{listing} is out of date. Run `dotnet fsi build.fsx api` and review the difference: nothing released may "
                + $"go."
        );
        changed++;
    }
}

return changed;

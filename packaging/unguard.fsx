// dotnet fsi unguard.fsx FOLDER ASSEMBLY...
//
// Copies F# assemblies to a folder, with the flag beforefieldinit on each type that has no static constructor, where it
// changes nothing. C# sets that flag, and F# does not. Without it, the ahead-of-time compiler guards each call into a module,
// and leaves all generic functions on reference types to be compiled at every start.

open System.IO
open System.Reflection
open System.Reflection.Metadata
open System.Reflection.Metadata.Ecma335
open System.Reflection.PortableExecutable

let unguarded (path: string) : byte[] =
    use image = new PEReader(File.OpenRead path)
    let bytes, metadata = File.ReadAllBytes path, image.GetMetadataReader()
    let table = image.PEHeaders.MetadataStartOffset + metadata.GetTableMetadataOffset TableIndex.TypeDef
    let nameOf (method: MethodDefinitionHandle) : string = metadata.GetString (metadata.GetMethodDefinition method).Name

    // The first row stands for the assembly itself, and each row starts with its flags.
    for row, handle in Seq.indexed metadata.TypeDefinitions |> Seq.skip 1 do
        let own = metadata.GetTypeDefinition handle

        if
            not (
                own.Attributes.HasFlag TypeAttributes.Interface
                || own.GetMethods() |> Seq.map nameOf |> Seq.contains ".cctor"
            )
        then
            System.BitConverter
                .GetBytes(int (own.Attributes ||| TypeAttributes.BeforeFieldInit))
                .CopyTo(bytes, table + row * metadata.GetTableRowSize TableIndex.TypeDef)

    bytes

for path in fsi.CommandLineArgs[2..] do
    let folder = Directory.CreateDirectory fsi.CommandLineArgs[1]
    File.WriteAllBytes(Path.Join(folder.FullName, Path.GetFileName path), unguarded path)

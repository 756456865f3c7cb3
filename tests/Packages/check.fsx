// Uses the packages as a newcomer would, from an empty folder outside the checkout: installs the tool, and runs the
// C# and F# examples of docs/packages.md. Run it with: dotnet fsi build.fsx packages

open System
open System.Diagnostics
open System.IO
open System.IO.Compression
open System.Text.RegularExpressions

let root: string = Path.GetFullPath(Path.Join(__SOURCE_DIRECTORY__, "..", ".."))
let folder: string = Directory.CreateTempSubdirectory("vine-packages-").FullName
let feed: string = Path.Join(folder, "feed")

/// A version of its own, so that no cache can stand in for what was just built.
let version: string = $"0.0.0-check{DateTime.UtcNow.Ticks}"

let run (environment: (string * string) list) (program: string) (arguments: string list) : string =
    printfn "> %s %s" (Path.GetFileName program) (String.concat " " arguments)
    let start = ProcessStartInfo(program, arguments, RedirectStandardOutput = true, WorkingDirectory = folder)

    for name, value in environment do
        start.Environment[name] <- value

    use child = Process.Start start
    let output = child.StandardOutput.ReadToEnd()
    child.WaitForExit()
    if child.ExitCode = 0 then output else failwith $"{program} failed:\n{output}"

let expect (pattern: string) (text: string) : unit =
    if not (Regex.IsMatch(text, pattern)) then
        failwith $"expected /{pattern}/ in:\n{text}"

let write (name: string) (text: string) : unit = File.WriteAllText(Path.Join(folder, name), text)

let example (language: string) : string =
    let page = File.ReadAllText(Path.Join(root, "docs", "packages.md"))
    Regex.Match(page, $"```{language}\\s(.*?)```", RegexOptions.Singleline).Groups[1].Value

let checkContents (id: string) : unit =
    use package = ZipFile.OpenRead(Path.Join(feed, $"{id}.{version}.nupkg"))
    use symbols = ZipFile.OpenRead(Path.Join(feed, $"{id}.{version}.snupkg"))
    let listing = Seq.append package.Entries symbols.Entries |> Seq.map _.FullName |> String.concat "\n"

    for part in [ "README.md"; "/VineFunctional[.A-Za-z]*.xml"; ".pdb" ] do
        expect part listing

let check () : unit =
    let solution = Path.Join(root, "VineFunctional.sln")
    let quiet = "--disable-build-servers"

    run [] "dotnet" [ "pack"; solution; "--no-build"; quiet; "--output"; feed; $"-p:PackageVersion={version}" ]
    |> ignore

    for suffix in [ ""; ".Core"; ".Tables"; ".Cli" ] do
        checkContents $"VineFunctional{suffix}"

    // Our packages unpack into the scratch folder, and the others come from the usual cache.
    let cache = (run [] "dotnet" [ "nuget"; "locals"; "global-packages"; "--list" ]).Split(':', 2).[1].Trim()
    let dotnet = run [ "NUGET_PACKAGES", Path.Join(folder, "cache"); "NUGET_FALLBACK_PACKAGES", cache ] "dotnet"
    File.Copy(Path.Join(root, "samples", "simulated-returns.csv"), Path.Join(folder, "returns.csv"))

    dotnet [
        "tool"
        "install"
        "VineFunctional.Cli"
        "--tool-path"
        "tool"
        "--version"
        version
        "--source"
        feed
    ]
    |> ignore

    run [] (Path.Join(folder, "tool", "vine")) [ "fit"; "returns.csv" ] |> expect "KL to Gaussian"

    let distance = @"distance to Gaussian 0[.,]\d*[1-9]"

    write
        "nuget.config"
        """<configuration><packageSources><add key="built" value="feed" /></packageSources></configuration>"""

    dotnet [ "new"; "console"; "--output"; "app"; "--no-restore"; "--no-update-check" ] |> ignore

    dotnet [ "add"; "app"; "package"; "VineFunctional.Tables"; "--version"; version; "--no-restore" ]
    |> ignore

    write "app/Program.cs" (example "csharp")
    dotnet [ "run"; "--project"; "app"; quiet; "-p:NuGetAudit=false" ] |> expect distance

    let pinned =
        (example "fsharp").Replace("nuget: VineFunctional.Tables", $"nuget: VineFunctional.Tables, {version}")

    write "script.fsx" $"#i @\"nuget: {feed}\"\n{pinned}"
    dotnet [ "fsi"; "script.fsx" ] |> expect $@"(?s)tree +pair +family.*{distance}"

try
    check ()
    printfn "The packages work."
finally
    Directory.Delete(folder, true)

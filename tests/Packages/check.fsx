// Uses the packages as a newcomer would, from an empty folder outside the checkout: installs the tool, and runs the
// manual's C# and F# examples. Run it with: dotnet fsi build.fsx packages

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

let examplesOf (language: string) (page: string) : string list = [
    for found in Regex.Matches(File.ReadAllText page, $"```{language}\\s(.*?)```", RegexOptions.Singleline) ->
        found.Groups[1].Value
]

let page (name: string) : string = Path.Join(root, "docs", $"{name}.md")
let example (language: string) : string = List.head (examplesOf language (page "packages"))

/// The examples of the manual, without those of these pages.
let otherExamples (language: string) (skipped: string list) : string list =
    Directory.GetFiles(Path.Join(root, "docs"), "*.md")
    |> Seq.except (List.map page skipped)
    |> Seq.sort
    |> Seq.collect (examplesOf language)
    |> List.ofSeq

/// Every C# example as a block of one program.
let csharpProgram () : string =
    let usings, text = Regex(@"^using [\w.]+;\s", RegexOptions.Multiline), otherExamples "csharp" []
    let first = text |> Seq.collect usings.Matches |> Seq.map _.Value |> Seq.distinct

    String.concat "" first
    + String.concat "" [ for block in text -> "{\n" + usings.Replace(block, "") + "}\n" ]

/// Every F# example, as a module after the one that they continue.
let fsharpScript () : string =
    let modules =
        otherExamples "fsharp" [ "packages"; "fsharp" ]
        |> List.mapi (fun index block -> $"module Example{index} =\n    " + block.Replace("\n", "\n    "))

    String.concat "\n" (examplesOf "fsharp" (page "fsharp") @ modules)

/// The files that the examples read.
let writeSamples () : unit =
    let sample = Path.Join(root, "samples", "simulated-returns.csv")
    let lines = File.ReadAllLines sample

    let step (prices: float[]) (line: string) : float[] =
        Array.map2 (fun price (cell: string) -> price * (0.98 + 0.04 * float cell)) prices (line.Split ',')

    let prices = Array.scan step (lines[0].Split ',' |> Array.map (fun _ -> 100.0)) lines[1..300]

    write
        "prices.csv"
        (String.concat "\n" [
            lines[0]
            for row in prices do
                String.concat "," (Array.map string row)
        ])

    Directory.CreateDirectory(Path.Join(folder, "samples")) |> ignore

    for name in [ "returns.csv"; "samples/simulated-returns.csv" ] do
        File.Copy(sample, Path.Join(folder, name))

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

    for suffix in [ ""; ".Core"; ".Tables"; ".Reports"; ".Cluster"; ".Cli" ] do
        checkContents $"VineFunctional{suffix}"

    // Our packages unpack into the scratch folder, and the others come from the usual cache.
    let cache = (run [] "dotnet" [ "nuget"; "locals"; "global-packages"; "--list" ]).Split(':', 2).[1].Trim()
    let dotnet = run [ "NUGET_PACKAGES", Path.Join(folder, "cache"); "NUGET_FALLBACK_PACKAGES", cache ] "dotnet"
    writeSamples ()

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

    run [] (Path.Join(folder, "tool", "vine")) [ "fit"; "returns.csv"; "--report"; "fit.html" ]
    |> expect "KL to Gaussian"

    let distance = @"distance to Gaussian 0[.,]\d*[1-9]"

    write
        "nuget.config"
        """<configuration><packageSources><add key="built" value="feed" /></packageSources></configuration>"""

    dotnet [ "new"; "console"; "--output"; "app"; "--no-restore"; "--no-update-check" ] |> ignore

    for id in [ "VineFunctional.Tables"; "VineFunctional.Reports"; "VineFunctional.Cluster" ] do
        dotnet [ "add"; "app"; "package"; id; "--version"; version; "--no-restore" ] |> ignore

    write "app/Program.cs" (csharpProgram ())
    dotnet [ "run"; "--project"; "app"; quiet; "-p:NuGetAudit=false" ] |> expect distance

    let pinned =
        (example "fsharp").Replace("nuget: VineFunctional.Tables", $"nuget: VineFunctional.Tables, {version}")

    write "script.fsx" $"#i @\"nuget: {feed}\"\n{pinned}"
    write "manual.fsx" $"#i @\"nuget: {feed}\"\n#r \"nuget: VineFunctional.Tables, {version}\"\n{fsharpScript ()}"
    dotnet [ "fsi"; "script.fsx" ] |> expect $@"(?s)tree +pair +family.*{distance}"
    dotnet [ "fsi"; "manual.fsx" ] |> expect distance

try
    check ()
    printfn "The packages work."
finally
    Directory.Delete(folder, true)

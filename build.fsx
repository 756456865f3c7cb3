// dotnet fsi build.fsx [build | vine ARGUMENTS | test | lint | format | api | docs | compat | pack [all] | packages | fuzz [SECONDS] | bench [ARGUMENTS]]

open System
open System.Diagnostics
open System.IO
open System.IO.Compression
open System.Text.RegularExpressions

Environment.CurrentDirectory <- __SOURCE_DIRECTORY__

let solution = "VineFunctional.sln"

/// The commit of the last release, which today's packages must stay compatible with.
let release = "1952181"

type Tally = { Passed: int; Failed: int; Skipped: int }

/// Runs dotnet, showing its output as it comes. Gives the exit code and the output without colours.
let capture (environment: (string * string) list) (arguments: string list) : int * string =
    printfn "> dotnet %s" (String.concat " " arguments)
    let start = ProcessStartInfo("dotnet", arguments, RedirectStandardOutput = true)

    for name, value in environment do
        start.Environment[name] <- value

    use child = Process.Start start

    let lines =
        Seq.initInfinite (fun _ -> child.StandardOutput.ReadLine())
        |> Seq.takeWhile (isNull >> not)
        |> Seq.map (fun line ->
            Console.WriteLine line
            Regex.Replace(line, @"\x1b\[[0-9;?]*[A-Za-z]", ""))
        |> Seq.toList

    child.WaitForExit()
    child.ExitCode, String.concat "\n" lines

let dotnet (arguments: string list) : unit =
    let code, _ = capture [] arguments

    if code <> 0 then
        eprintfn "dotnet %s failed" arguments.Head
        exit code

let build () : unit =
    dotnet [ "build"; solution; "--configuration"; "Release"; "--disable-build-servers" ]

/// Reads Expecto's or xunit's closing line. A run that fails without naming a failed test counts as one.
let tally (code: int, output: string) : Tally =
    let count (pattern: string) : int =
        Regex.Matches(output, pattern)
        |> Seq.tryLast
        |> Option.map (fun found -> int (Regex.Replace(found.Groups[1].Value, @"\D", "")))
        |> Option.defaultValue 0

    let counted =
        if output.Contains "EXPECTO!" then
            {
                Passed = count @"(\d[\d,.]*) passed"
                Failed = count @"(\d[\d,.]*) failed" + count @"(\d[\d,.]*) errored"
                Skipped = count @"(\d[\d,.]*) ignored"
            }
        else
            let failed, skipped = count @"Failed: (\d+)", count @"Skipped: (\d+)"

            {
                Passed = count @"Total: (\d+)" - failed - skipped
                Failed = failed + count @"Errors: (\d+)"
                Skipped = skipped
            }

    if code <> 0 || counted.Passed = 0 then
        { counted with Failed = max 1 counted.Failed }
    else
        counted

let test () : unit =
    build ()

    let tallies = [
        for project in Directory.GetDirectories("tests", "*.Tests") |> Array.sort do
            tally (capture [] [ "run"; "--no-build"; "--project"; project ])

        // The numerical tests again on narrower vectors: at most 256 bits, and then 128.
        for switch in [ "DOTNET_EnableAVX512"; "DOTNET_EnableAVX2" ] do
            for list in [ "lanes"; "pair references"; "evaluation" ] do
                tally (
                    capture [ (switch, "0") ] [
                        "run"
                        "--no-build"
                        "--project"
                        "tests/Core.Tests"
                        "--"
                        "--filter"
                        list
                    ]
                )
    ]

    let failed = List.sumBy _.Failed tallies
    let skipped = List.sumBy _.Skipped tallies

    printfn
        "%d passed, %d failed%s"
        (List.sumBy _.Passed tallies)
        failed
        (if skipped > 0 then $", {skipped} skipped" else "")

    exit (min 1 failed)

let apiCheck (arguments: string list) : unit =
    dotnet ([ "run"; "--no-build"; "--project"; "tests/Api.Check"; "--"; "api" ] @ arguments)

/// The release's libraries, by the folder of their project.
let released = [
    "src.Core.FSharp", "VineFunctional.Core.dll"
    "src.Facade.CSharp", "VineFunctional.dll"
    "src.Tables.CSharp", "VineFunctional.Tables.dll"
    "src.Reports.CSharp", "VineFunctional.Reports.dll"
    "src.Cluster.CSharp", "VineFunctional.Cluster.dll"
]

let assemblyIn (checkout: string) (project: string, name: string) : string =
    Path.Join(checkout, project, "bin", "Release", "net10.0", name)

/// Builds the release's libraries out of git history, unless an earlier run has, and gives their checkout.
let baseline () : string =
    let checkout = Path.Join(Path.GetTempPath(), $"vine-release-{release}-{Environment.UserName}")

    if not (released |> List.forall (assemblyIn checkout >> File.Exists)) then
        let archive = Path.Join(Directory.CreateDirectory(checkout).FullName, "release.zip")
        use git = Process.Start("git", [ "archive"; "--output"; archive; release ])
        git.WaitForExit()

        if git.ExitCode <> 0 then
            eprintfn "The release %s is not in this clone's history. Run `git fetch --unshallow`." release
            exit 1

        ZipFile.ExtractToDirectory(archive, checkout, true)

        let projects = [
            for project, _ in released do
                for path in Directory.GetFiles(Path.Join(checkout, project), "*proj") ->
                    $"<Project Path=\"{project}/{Path.GetFileName path}\" />"
        ]

        let libraries = Path.Join(checkout, "Libraries.slnx")
        File.WriteAllText(libraries, "<Solution>" + String.concat "" projects + "</Solution>")
        dotnet [ "build"; libraries; "-c"; "Release"; "--disable-build-servers"; "-p:RunAnalyzers=false" ]

    checkout

/// Fails when a public type, member or parameter name of the release has gone or changed.
let compat () : unit =
    dotnet [ "tool"; "restore" ]
    build ()
    let before = baseline ()
    let assemblies (checkout: string) : string = released |> List.map (assemblyIn checkout) |> String.concat ","
    let rule = "--enable-rule-cannot-change-parameter-name"
    dotnet [ "apicompat"; "--left"; assemblies before; "--right"; assemblies "."; rule ]

/// Checks the shipped invariants on fresh seeds, until one fails or the time is up.
let fuzz (seconds: string) : unit = dotnet [ "run"; "--project"; "tests/Core.Tests"; "--"; "fuzz"; seconds ]

/// The tool is compiled ahead of time for this machine's platform ("host") or for "all".
let pack (platforms: string) : unit =
    dotnet [ "pack"; solution; "--output"; "artifacts/packages"; $"-p:ToolPlatforms={platforms}" ]

/// Writes the manual and the API reference to artifacts/docs. DocFX is large, so it has a tool manifest of its own.
let docs () : unit =
    dotnet [ "build"; "tests/Api.Check"; "--disable-build-servers" ]

    for folder in List.filter Directory.Exists [ "artifacts/docs"; "artifacts/docs-input" ] do
        Directory.Delete(folder, true)

    let input = Directory.CreateDirectory("artifacts/docs-input").FullName

    for path in Directory.GetFiles "tests/Api.Check/bin/Release/net10.0" do
        File.Copy(path, Path.Join(input, Path.GetFileName path))

    // F# documents every case of a union as a type, and DocFX looks for one without fields as a property.
    let core = Path.Join(input, "VineFunctional.Core.xml")
    let unionCase = """(?s)<member name="T:(VineFunctional\.Core\.\w+\.\w+">.*?</member>)"""
    File.WriteAllText(core, Regex.Replace(File.ReadAllText core, unionCase, "$0\n<member name=\"P:$1"))

    Environment.CurrentDirectory <- "api/site"
    dotnet [ "tool"; "restore" ]
    dotnet [ "docfx"; "docfx.json"; "--warningsAsErrors" ]

/// Builds the command and the libraries that it needs, and runs it on this terminal.
let vine (arguments: string list) : unit =
    eprintfn "Building the vine command. The first time, this takes one to two minutes."
    use child = Process.Start("dotnet", [ "run"; "--project"; "src.Cli.CSharp"; "-c"; "Release"; "--" ] @ arguments)
    child.WaitForExit()
    exit child.ExitCode

let sources (pattern: string) : string list =
    Directory.GetFiles(".", pattern, SearchOption.AllDirectories)
    |> Array.filter (fun path -> not (Regex.IsMatch(path, @"[\\/](bin|obj|artifacts)[\\/]")))
    |> Array.sort
    |> List.ofArray

/// CSharpier leaves comments and strings as they are, so their length is checked here.
let checkLineLengths () : unit =
    let long = [
        for path in sources "*.cs" do
            for index, line in File.ReadLines path |> Seq.indexed do
                if line.Length > 120 then
                    $"{path}({index + 1}): the line is longer than 120 columns."
    ]

    if not long.IsEmpty then
        List.iter (eprintfn "%s") long
        exit 1

let lint () : unit =
    dotnet [ "tool"; "restore" ]
    dotnet [ "fantomas"; "--check"; "." ]
    dotnet ([ "csharpier"; "check" ] @ sources "*.cs")
    checkLineLengths ()
    dotnet [ "fsi"; "tests/Docs/links.fsx" ]
    build ()
    apiCheck []
    dotnet [ "format"; "style"; solution; "--verify-no-changes"; "--no-restore" ]

    // One process for each folder of scripts, beside the projects, since starting the linter takes most of its time.
    let scripts = [ for path in sources "*.fsx" -> Path.Join(Path.GetDirectoryName path, "*.fsx") ] |> List.distinct

    [| sources "*.fsproj"; scripts |]
    |> Array.Parallel.iter (
        List.iter (fun path -> dotnet [ "dotnet-fsharplint"; "lint"; "--lint-config"; "fsharplint.json"; path ])
    )

match List.ofArray fsi.CommandLineArgs[1..] with
| []
| [ "build" ] -> build ()
| "vine" :: arguments -> vine arguments
| [ "test" ] -> test ()
| [ "lint" ] -> lint ()
| [ "format" ] ->
    dotnet [ "tool"; "restore" ]
    dotnet [ "fantomas"; "." ]
    dotnet [ "format"; "style"; solution ]
    dotnet ([ "csharpier"; "format" ] @ sources "*.cs")
| [ "api" ] ->
    build ()
    apiCheck [ "--write" ]
| [ "docs" ] -> docs ()
| [ "compat" ] -> compat ()
| [ "fuzz" ] -> fuzz "120"
| [ "fuzz"; seconds ] -> fuzz seconds
| [ "pack" ] -> pack "host"
| [ "pack"; "all" ] -> pack "all"
| [ "packages" ] ->
    build ()
    dotnet [ "fsi"; "tests/Packages/check.fsx"; release ]
| "bench" :: arguments ->
    let filter = if arguments.IsEmpty then [ "--filter"; "*" ] else arguments
    dotnet ([ "run"; "--project"; "bench/Benchmarks"; "--" ] @ filter)
| other ->
    eprintfn
        "Unknown target '%s'. Use build, vine, test, lint, format, api, docs, compat, pack, packages, fuzz or bench."
        (String.concat " " other)

    exit 2

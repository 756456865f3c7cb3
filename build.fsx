// dotnet fsi build.fsx [build | vine ARGUMENTS | test | lint | layout | analyse | format | api | docs | pack [all] | packages | fuzz [SECONDS] | bench [ARGUMENTS]]

open System
open System.Diagnostics
open System.IO
open System.Text.RegularExpressions

Environment.CurrentDirectory <- __SOURCE_DIRECTORY__

let solution = "VineFunctional.sln"

type Tally = { Passed: int; Failed: int; Skipped: int }

let dotnet (arguments: string list) : unit =
    printfn "> dotnet %s" (String.concat " " arguments)
    let clock = Stopwatch.StartNew()
    use child = Process.Start("dotnet", arguments)
    child.WaitForExit()
    printfn $"< dotnet {arguments.Head} took %.0f{clock.Elapsed.TotalSeconds} s"

    if child.ExitCode <> 0 then
        eprintfn "dotnet %s failed" arguments.Head
        exit child.ExitCode

/// With VINE_BUILT=true it builds nothing, so that several targets can run side by side on one build.
let build () : unit =
    if Environment.GetEnvironmentVariable "VINE_BUILT" <> "true" then
        dotnet [ "build"; solution; "--configuration"; "Release"; "-nodeReuse:false" ]

/// Runs a suite, and shows its output when it has ended. Gives the exit code and the output without colours.
let runSuite (givesWay: bool) (switchedOff: string list) (suite: string) (arguments: string list) : int * string =
    let program = $"tests/{suite}/bin/Release/net10.0/VineFunctional.{suite}.dll"
    let start = ProcessStartInfo("dotnet", program :: arguments, RedirectStandardOutput = true)

    for switch in switchedOff do
        start.Environment[switch] <- "0"

    use child = Process.Start start

    // Only the superuser may raise a priority, which this would do to a run that already has a lower one.
    if givesWay && child.PriorityClass = ProcessPriorityClass.Normal then
        child.PriorityClass <- ProcessPriorityClass.BelowNormal

    let output = Regex.Replace(child.StandardOutput.ReadToEnd(), @"\x1b\[[0-9;?]*[A-Za-z]", "")
    child.WaitForExit()
    let title = String.concat " " ([ for switch in switchedOff -> $"{switch}=0" ] @ suite :: arguments)
    Console.WriteLine $"> {title}\n{output}"
    child.ExitCode, output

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

    // The facade's suite has the tests of workers, which must not be starved.
    let facade () : Tally list = [ tally (runSuite false [] "Facade.Tests" []) ]

    let core () : Tally list = [
        tally (runSuite true [] "Core.Tests" [])

        // The numerical tests again on narrower vectors: at most 256 bits, and then 128.
        for switch in [ "DOTNET_EnableAVX512"; "DOTNET_EnableAVX2" ] do
            for list in [ "lanes"; "pair references"; "evaluation" ] do
                tally (runSuite true [ switch ] "Core.Tests" [ "--filter"; list ])
    ]

    printfn "Running the tests of the core and of the facade side by side. This takes some minutes."
    let tallies = [| facade; core |] |> Array.Parallel.map (fun suite -> suite ()) |> List.concat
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

/// Checks the shipped invariants on fresh seeds, until one fails or the time is up.
let fuzz (seconds: string) : unit = dotnet [ "run"; "--project"; "tests/Core.Tests"; "--"; "fuzz"; seconds ]

/// The tool is compiled ahead of time for this machine's platform ("host") or for "all".
let pack (platforms: string) : unit =
    dotnet [ "pack"; solution; "--output"; "artifacts/packages"; $"-p:ToolPlatforms={platforms}" ]

/// Writes the manual and the API reference to artifacts/docs. DocFX is large, so it has a tool manifest of its own.
let docs () : unit =
    build ()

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

/// The part of the lint that needs no build.
let layout () : unit =
    dotnet [ "tool"; "restore" ]
    dotnet [ "fantomas"; "--check"; "." ]
    dotnet ([ "csharpier"; "check" ] @ sources "*.cs")
    checkLineLengths ()
    dotnet [ "fsi"; "tests/Docs/links.fsx" ]

/// The rest of the lint.
let analyse () : unit =
    dotnet [ "tool"; "restore" ]
    build ()
    apiCheck []

    // Directory.Build.targets reads this.
    Environment.SetEnvironmentVariable("LintAgainstAssemblies", "true")

    // One process for each folder of scripts, beside the projects, since starting the linter takes most of its time.
    let scripts = [ for path in sources "*.fsx" -> Path.Join(Path.GetDirectoryName path, "*.fsx") ] |> List.distinct

    [| sources "*.fsproj"; scripts |]
    |> Array.Parallel.iter (
        List.iter (fun path -> dotnet [ "dotnet-fsharplint"; "lint"; "--lint-config"; "fsharplint.json"; path ])
    )

    dotnet [ "format"; "style"; solution; "--verify-no-changes"; "--no-restore" ]

match List.ofArray fsi.CommandLineArgs[1..] with
| []
| [ "build" ] -> build ()
| "vine" :: arguments -> vine arguments
| [ "test" ] -> test ()
| [ "lint" ] ->
    layout ()
    analyse ()
| [ "layout" ] -> layout ()
| [ "analyse" ] -> analyse ()
| [ "format" ] ->
    dotnet [ "tool"; "restore" ]
    dotnet [ "fantomas"; "." ]
    dotnet [ "format"; "style"; solution ]
    dotnet ([ "csharpier"; "format" ] @ sources "*.cs")
| [ "api" ] ->
    build ()
    apiCheck [ "--write" ]
| [ "docs" ] -> docs ()
| [ "fuzz" ] -> fuzz "120"
| [ "fuzz"; seconds ] -> fuzz seconds
| [ "pack" ] -> pack "host"
| [ "pack"; "all" ] -> pack "all"
| [ "packages" ] ->
    build ()
    dotnet [ "fsi"; "tests/Packages/check.fsx" ]
| "bench" :: arguments ->
    let filter = if arguments.IsEmpty then [ "--filter"; "*" ] else arguments
    dotnet ([ "run"; "--project"; "bench/Benchmarks"; "--" ] @ filter)
| other ->
    eprintfn
        "Unknown target '%s'. Use build, vine, test, lint, layout, analyse, format, api, docs, pack, packages, fuzz or bench."
        (String.concat " " other)

    exit 2

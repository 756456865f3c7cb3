// Uses the packages as a newcomer would, from an empty folder outside the checkout: installs the tool, and runs the
// examples of today's manual, those of the release's that it no longer has, and two test projects.
// Run it with: dotnet fsi build.fsx packages
#load "contents.fsx" "shell.fsx"

open System
open System.Diagnostics
open System.IO
open System.IO.Compression
open System.Text.RegularExpressions

let root: string = Path.GetFullPath(Path.Join(__SOURCE_DIRECTORY__, "..", ".."))

/// The commit of the last release.
let release: string = "a271ff6"

/// The pages of the release's manual with an example that needs one of the changelog's upgrade steps.
let upgraded: string list = []

let folder: string = Directory.CreateTempSubdirectory("vine-packages-").FullName
let feed: string = Path.Join(folder, "feed")

/// A version of its own, so that no cache can stand in for what was just built.
let version: string = $"0.0.0-check{DateTime.UtcNow.Ticks}"

let run (environment: (string * string) list) (program: string) (arguments: string list) : string =
    let clock = Stopwatch.StartNew()
    let start = ProcessStartInfo(program, arguments, RedirectStandardOutput = true, WorkingDirectory = folder)

    for name, value in environment do
        start.Environment[name] <- value

    use child = Process.Start start
    let output = child.StandardOutput.ReadToEnd()
    child.WaitForExit()
    printfn "%3.0f s  %s %s" clock.Elapsed.TotalSeconds (Path.GetFileName program) (String.concat " " arguments)

    // NU1605 and NU1608 are NuGet's warnings about conflicting versions.
    if child.ExitCode <> 0 || Regex.IsMatch(output, "NU160[58]") then
        failwith $"{program} failed:\n{output}"

    output

let expect (pattern: string) (text: string) : unit =
    if not (Regex.IsMatch(text, pattern)) then
        failwith $"expected /{pattern}/ in:\n{text}"

let write (name: string) (text: string) : unit = File.WriteAllText(Path.Join(folder, name), text)

/// The text of each page of a manual, by its name.
type Manual = Map<string, string>

let manualOf (paths: string seq) (read: string -> string) : Manual =
    Map [
        for path in paths do
            if path.EndsWith ".md" then
                Path.GetFileNameWithoutExtension path, read path
    ]

let currentManual () : Manual =
    let pages (part: string) : string[] = Directory.GetFiles(Path.Join(root, "docs", part))

    manualOf (Seq.collect pages [ ""; "guides"; "reference" ]) File.ReadAllText
    |> Map.add "front-page" (File.ReadAllText(Path.Join(root, "README.md")))

let releasedManual () : Manual =
    let git (arguments: string list) : string = run [] "git" ("-C" :: root :: arguments)
    let paths = (git [ "ls-tree"; "--name-only"; release; "docs/" ]).Split '\n'

    manualOf paths (fun path -> git [ "show"; $"{release}:{path}" ])
    |> Map.add "front-page" (git [ "show"; $"{release}:README.md" ])
    |> Map.filter (fun name _ -> not (List.contains name upgraded))

let examplesOf (language: string) (page: string) : string list = [
    for found in Regex.Matches(page, $"```{language}\\s(.*?)```", RegexOptions.Singleline) -> found.Groups[1].Value
]

let examplesIn (language: string) (manual: Manual) : string list =
    manual.Values |> Seq.collect (examplesOf language) |> List.ofSeq

/// Today's manual, and after it a page with the release's examples in this language that it no longer has.
let withDropped (language: string) (released: Manual) (current: Manual) : Manual =
    let dropped = examplesIn language released |> List.except (examplesIn language current)
    current.Add("~released", String.concat "" [ for block in dropped -> $"```{language}\n{block}```\n" ])

/// Today's manual, and each page of the release's whose commands have changed, without what they printed then.
let withChangedCommands (released: Manual) (current: Manual) : Manual =
    (current, released)
    ||> Map.fold (fun pages name page ->
        if Option.map (examplesOf "sh") (current.TryFind name) = Some(examplesOf "sh" page) then
            pages
        else
            pages.Add($"released-{name}", page.Replace("```text", "```")))

/// Every C# example as a block of one program.
let csharpProgram (manual: Manual) : string =
    let usings, text = Regex(@"^using [\w.]+;\s", RegexOptions.Multiline), examplesIn "csharp" manual
    let first = text |> Seq.collect usings.Matches |> Seq.map _.Value |> Seq.distinct

    String.concat "" first
    + String.concat "" [ for block in text -> "{\n" + usings.Replace(block, "") + "}\n" ]

/// Every F# example, as a module after those of the F# page, which they continue. References move to the top.
let fsharpScript (packages: string list) (manual: Manual) : string =
    let modules =
        examplesIn "fsharp" (manual.Remove "fsharp")
        |> List.mapi (fun index block -> $"module Example{index} =\n    " + block.Replace("\n", "\n    "))

    let references = Regex("^ *#r .*\n", RegexOptions.Multiline)
    let text = String.concat "\n" (examplesOf "fsharp" manual["fsharp"] @ modules)
    let named = [ for id in packages -> $"#r \"nuget: {id}\"\n" ]
    let own = [ for line in references.Matches text -> line.Value.TrimStart() ]
    String.concat "" (List.distinct (named @ own)) + references.Replace(text, "")

/// The script with each of our packages taken from the feed.
let pinned (script: string) : string =
    $"#i @\"nuget: {feed}\"\n"
    + Regex.Replace(script, "nuget: VineFunctional[.A-Za-z]*", $"$0, {version}")

/// A project of one file of this folder, which references the testing package and a test framework.
let writeTestProject (source: string) (framework: string) : string =
    let central = File.ReadAllText(Path.Join(root, "Directory.Packages.props"))
    let frameworkVersion = Regex.Match(central, $"\"{framework}\" Version=\"(.*?)\"").Groups[1].Value
    let language = Path.GetExtension(source).TrimStart '.'
    let project = Directory.CreateDirectory(Path.Join(folder, $"{language}-tests")).Name
    File.Copy(Path.Join(__SOURCE_DIRECTORY__, source), Path.Join(folder, project, source))

    write
        $"{project}/Tests.{language}proj"
        $"""<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <EnableDefaultCompileItems>false</EnableDefaultCompileItems>
  </PropertyGroup>
  <ItemGroup>
    <Compile Include="{source}" />
    <Content Include="../test-model.json" Link="model.json" CopyToOutputDirectory="Always" />
    <PackageReference Include="{framework}" Version="{frameworkVersion}" />
    <PackageReference Include="VineFunctional.Testing" Version="{version}" />
  </ItemGroup>
</Project>"""

    project

/// Makes a folder within the scratch folder, and gives its path. It gets the samples from the installed tool, by the
/// command that the packages' README gives.
let withSamples (name: string) : string =
    let target = Directory.CreateDirectory(Path.Join(folder, name)).FullName
    let copy = Regex.Match(File.ReadAllText(Path.Join(root, "packaging", "README.md")), "cp -r .*").Value
    expect (Regex.Escape copy) (File.ReadAllText(Path.Join(root, "docs", "packages.md")))

    run [ "TOOLS", Path.Join(folder, "tool"); "TARGET", target ] "bash" [
        "-c"
        "cd \"$TARGET\" && " + copy.Replace("~/.dotnet/tools", "\"$TOOLS\"")
    ]
    |> ignore

    target

/// The files that the C# and F# examples and the test projects read.
let writeSamples () : unit =
    withSamples "" |> ignore
    File.Copy(Path.Join(root, "samples", "returns-model.json"), Path.Join(folder, "test-model.json"))

// An MSBuild node that stayed would keep our pipes open.
Environment.SetEnvironmentVariable("MSBUILDDISABLENODEREUSE", "1")

/// Packs the libraries as they were built. Only the tool is built again, for this platform and for any.
let pack () : unit =
    let common = [ "--output"; feed; $"-p:PackageVersion={version}" ]

    let libraries = [
        for project in Directory.GetDirectories(root, "src.*") do
            for path in Directory.GetFiles(project, "*proj") do
                if not (path.EndsWith "Cli.csproj") then
                    $"<Project Path=\"{path}\" />"
    ]

    write "Libraries.slnx" ("<Solution>" + String.concat "" libraries + "</Solution>")
    run [] "dotnet" ([ "pack"; "Libraries.slnx"; "--no-build" ] @ common) |> ignore
    File.Delete(Path.Join(folder, "Libraries.slnx"))

    let tool = [
        "pack"
        Path.Join(root, "src.Cli.CSharp")
        "--no-dependencies"
        "-p:BuildProjectReferences=false"
        "-p:RunAnalyzers=false"
    ]

    run [] "dotnet" (tool @ [ "-p:ToolPlatforms=host" ] @ common) |> ignore

let check () : unit =
    pack ()
    Contents.check root feed version

    // Our packages unpack into the scratch folder, and the others come from the usual cache.
    let cache = (run [] "dotnet" [ "nuget"; "locals"; "global-packages"; "--list" ]).Split(':', 2).[1].Trim()
    let dotnet = run [ "NUGET_PACKAGES", Path.Join(folder, "cache"); "NUGET_FALLBACK_PACKAGES", cache ] "dotnet"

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

    // The platform's package was installed, and not the portable one.
    Directory.GetFiles(Path.Join(folder, "tool"), "vine.dll", SearchOption.AllDirectories)
    |> Array.exactlyOne
    |> expect @"vinefunctional\.cli\.\w+-\w+"

    writeSamples ()
    let current, released = currentManual (), releasedManual ()

    withChangedCommands released current
    |> Shell.runPages (Path.Join(folder, "tool")) (fun page -> withSamples $"pages/{page}")

    // The tutorial's program reads the model that its commands saved.
    File.Copy(Path.Join(folder, "pages", "tutorial", "storms.json"), Path.Join(folder, "storms.json"))

    let distance = @"distance to Gaussian 0[.,]\d*[1-9]"

    write
        "nuget.config"
        """<configuration><packageSources><add key="built" value="feed" /></packageSources></configuration>"""

    dotnet [ "new"; "console"; "--output"; "app"; "--no-restore"; "--no-update-check" ] |> ignore

    for id in
        [
            "VineFunctional.Tables"
            "VineFunctional.Reports"
            "VineFunctional.Cluster"
            "VineFunctional.Testing"
        ] do
        dotnet [ "add"; "app"; "package"; id; "--version"; version; "--no-restore" ] |> ignore

    let runProject (project: string) : string = dotnet [ "run"; "--project"; project; "-p:NuGetAudit=false" ]

    let runScript (name: string) (script: string) : string =
        write name (pinned script)
        dotnet [ "fsi"; name ]

    let packagePage = File.ReadAllText(Path.Join(root, "packaging", "README.md"))

    current.Add("package-page", packagePage)
    |> withDropped "csharp" released
    |> csharpProgram
    |> write "app/Program.cs"

    runProject "app" |> expect distance

    let tableAndDistance = $@"(?s)tree +pair +family.*{distance}"

    runScript "script.fsx" (List.head (examplesOf "fsharp" current["packages"]))
    |> expect tableAndDistance

    fsharpScript
        [ "VineFunctional.Reports"; "VineFunctional.Testing" ]
        ((withDropped "fsharp" released current).Remove "packages")
    |> runScript "manual.fsx"
    |> expect distance

    runProject (writeTestProject "InvariantTests.cs" "xunit.v3.mtp-off")
    |> expect "Total: 2, Errors: 0, Failed: 0"

    runProject (writeTestProject "InvariantTests.fs" "Expecto")
    |> expect "2 passed, 0 ignored, 0 failed"

try
    check ()
    printfn "The packages work."
finally
    Directory.Delete(folder, true)

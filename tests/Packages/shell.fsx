// Runs the shell examples of the manual, and compares what they print with what the manual shows.

open System
open System.Diagnostics
open System.IO
open System.Text.RegularExpressions

/// The commands of a ```sh block, and the lines of the ```text block right after it.
type Example = { Commands: string; Shown: string list }

let private linesOf (text: string) : string list =
    text.Split('\n', StringSplitOptions.TrimEntries ||| StringSplitOptions.RemoveEmptyEntries)
    |> List.ofArray

/// The blocks that run `vine`, but for those that need workers.
let private examplesOf (page: string) : Example list = [
    for found in Regex.Matches(page, @"```sh\s([^`]*)```(?:\s*```text\s([^`]*)```)?") do
        let commands = found.Groups[1].Value

        if Regex.IsMatch(commands, "^vine ", RegexOptions.Multiline) then
            if not (Regex.IsMatch(commands, "vine worker|--workers")) then
                { Commands = commands; Shown = linesOf found.Groups[2].Value }
]

let private number: Regex = Regex(@"\d+(\.\d+)?(E-?\d+)?")

/// Whether two lines have the same words, and numbers within 2%: the last digits differ between processors.
let private agree (shown: string) (printed: string) : bool =
    let words (line: string) : string = Regex.Replace(number.Replace(line, "#"), " +", " ")
    let numbers (line: string) : float list = [ for found in number.Matches line -> float found.Value ]

    words shown = words printed
    && List.forall2 (fun a b -> abs (a - b) <= 0.02 * a) (numbers shown) (numbers printed)

let private runExample (tool: string) (folder: string) (example: Example) : unit =
    let script = "exec 2>&1\n" + example.Commands
    let start = ProcessStartInfo("bash", [ "-euo"; "pipefail"; "-c"; script ], WorkingDirectory = folder)
    start.RedirectStandardOutput <- true
    start.Environment["PATH"] <- tool + string Path.PathSeparator + start.Environment["PATH"]
    use child = Process.Start start
    let output = child.StandardOutput.ReadToEnd()
    child.WaitForExit()
    let place = $"{Path.GetFileName folder}.md:\n{example.Commands}"

    if child.ExitCode <> 0 then
        failwith $"{place}failed:\n{output}"

    for line in example.Shown do
        if not (List.exists (agree line) (linesOf output)) then
            failwith $"{place}did not print\n{line}\nbut\n{output}"

/// Runs each page's examples in order, with `vine` from the folder `tool`. `folderOf` gives a page a folder of its own,
/// so that no page depends on another's files.
let runPages (tool: string) (folderOf: string -> string) (pages: Map<string, string>) : unit =
    let clock = Stopwatch.StartNew()
    let examples = pages |> Map.map (fun _ -> examplesOf) |> Map.filter (fun _ own -> not own.IsEmpty)

    if examples.IsEmpty then
        failwith "The manual has no shell examples."

    [ for KeyValue(name, own) in examples -> async { List.iter (runExample tool (folderOf name)) own } ]
    |> fun work -> Async.Parallel(work, Environment.ProcessorCount)
    |> Async.RunSynchronously
    |> ignore

    let blocks = examples.Values |> Seq.sumBy List.length
    printfn $"Ran {blocks} shell examples of {examples.Count} pages in %.0f{clock.Elapsed.TotalSeconds} s."

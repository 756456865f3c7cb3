// Fails when a relative link in a Markdown file names a file or a heading that does not exist.
// Run it with: dotnet fsi tests/Docs/links.fsx

open System
open System.IO
open System.Text.RegularExpressions

let root: string = Path.GetFullPath(Path.Join(__SOURCE_DIRECTORY__, "..", ".."))

/// A page without its fenced blocks, in which neither links nor headings count.
let prose (path: string) : string = Regex.Replace(File.ReadAllText path, "(?ms)^ *```.*?^ *```", "")

/// The headings' anchors, as GitHub makes them. A heading that repeats gets -1, -2 and so on.
let anchors (path: string) : string list =
    Regex.Matches(prose path, "(?m)^#+ +(.*)")
    |> Seq.map (fun heading -> Regex.Replace(heading.Groups[1].Value.Trim(), @"\]\(.*?\)|[^\w -]", ""))
    |> Seq.countBy (fun words -> words.ToLowerInvariant().Replace(' ', '-'))
    |> Seq.collect (fun (anchor, count) -> anchor :: [ for repeat in 1 .. count - 1 -> $"{anchor}-{repeat}" ])
    |> List.ofSeq

let isBroken (page: string) (link: string) : bool =
    let parts = link.Split('#', 2) |> Array.map Uri.UnescapeDataString
    let target = if parts[0] = "" then page else Path.Join(Path.GetDirectoryName page, parts[0])

    not (Path.Exists target)
    || parts.Length = 2 && target.EndsWith ".md" && not (List.contains parts[1] (anchors target))

let broken: string list = [
    for page in Directory.GetFiles(root, "*.md", SearchOption.AllDirectories) do
        let name = Path.GetRelativePath(root, page)

        if not (Regex.IsMatch(name, @"(^|[\\/])(bin|obj|artifacts)[\\/]")) then
            for link in Regex.Matches(Regex.Replace(prose page, "`[^`]*`", ""), @"\]\((?!\w+:)([^)\s]+)") do
                if isBroken page link.Groups[1].Value then
                    $"{name}: the link to {link.Groups[1].Value} is broken."
]

List.iter (eprintfn "%s") broken
exit (min 1 broken.Length)

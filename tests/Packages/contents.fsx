// Checks what the packages hold: the README, exact versions of each other, XML docs, sources and the tool's notices.

open System.IO
open System.IO.Compression
open System.Reflection.Metadata
open System.Reflection.PortableExecutable
open System.Text.Json
open System.Text.RegularExpressions

let require (condition: bool) (complaint: string) : unit =
    if not condition then
        failwith complaint

let entry (pattern: string) (package: ZipArchive) : ZipArchiveEntry =
    package.Entries
    |> Seq.tryFind (fun own -> Regex.IsMatch(own.FullName, pattern))
    |> Option.defaultWith (fun () -> failwith $"it has no file that matches /{pattern}/")

let text (pattern: string) (package: ZipArchive) : string =
    use reader = new StreamReader((entry pattern package).Open())
    reader.ReadToEnd()

/// Every source file that the assembly's own symbols name must be embedded in them.
let checkSources (assembly: ZipArchiveEntry) : unit =
    use bytes = new MemoryStream()
    using (assembly.Open()) (fun stream -> stream.CopyTo bytes)
    bytes.Position <- 0L
    use image = new PEReader(bytes)

    use symbols =
        image.ReadDebugDirectory()
        |> Seq.find (fun own -> own.Type = DebugDirectoryEntryType.EmbeddedPortablePdb)
        |> image.ReadEmbeddedPortablePdbDebugDirectoryData

    let reader = symbols.GetMetadataReader()
    let embeddedSource = System.Guid "0E8A571B-6926-466E-B4AD-8AB04611F5FE"

    for document in reader.Documents do
        let name = reader.GetString(reader.GetDocument(document).Name)

        let isEmbedded =
            reader.GetCustomDebugInformation(DocumentHandle.op_Implicit document: EntityHandle)
            |> Seq.exists (fun own -> reader.GetGuid(reader.GetCustomDebugInformation(own).Kind) = embeddedSource)

        require (isEmbedded || not (File.Exists name)) $"{name} is not embedded"

let checkLibrary (package: ZipArchive) : unit =
    let docs = text @"^lib/.*\.xml$" package

    require
        (not (Regex.IsMatch(docs, "<include |<inheritdoc cref")))
        "its XML docs have references that were not resolved"

    checkSources (entry @"^lib/.*\.dll$" package)

/// The notices must name every package that the tool loads a file of.
let checkNotices (package: ZipArchive) : unit =
    let notices = text "^tools/.*/THIRD-PARTY-NOTICES.txt$" package
    use dependencies = JsonDocument.Parse(text @"/vine\.deps\.json$" package)

    for target in dependencies.RootElement.GetProperty("targets").EnumerateObject() do
        for library in target.Value.EnumerateObject() do
            if fst (library.Value.TryGetProperty "runtime") && not (Regex.IsMatch(library.Name, "^[Vv]ine")) then
                require (notices.Contains $"\n{library.Name.Replace('/', ' ')}\n") $"its notices lack {library.Name}"

    require (notices.Contains "\nplotly.js ") "its notices lack plotly.js"
    require (notices.Contains "Frances Y. Kuo and Stephen Joe") "its notices lack the Sobol numbers"

    for entry in Regex.Matches(notices, @"(?m)^(\S.*)\n((?:  .*\n)*?)  Licence: MIT; see text \d+$") do
        require
            (Regex.IsMatch(entry.Groups[2].Value, "(?i)copyright|©"))
            $"its notices lack the copyright of {entry.Groups[1]}"

let checkPackage (readme: string) (version: string) (id: string) (package: ZipArchive) : unit =
    require (text "^README.md$" package = readme) "its README is not packaging/README.md"

    if id = "VineFunctional.Core" then
        require
            ((text "^THIRD-PARTY-NOTICES.txt$" package).Contains "Stephen Joe")
            "it lacks the notice of the Sobol numbers"

    let ours = Regex.Matches(text @"\.nuspec$" package, "<dependency id=\"VineFunctional[^\"]*\" version=\"(.*?)\"")
    require (ours |> Seq.forall (fun own -> own.Groups[1].Value = $"[{version}]")) "it takes other versions of ours"

    if id = "VineFunctional.Cli" then
        entry "^manual/docs/tutorial.md$" package |> ignore
    elif id.StartsWith "VineFunctional.Cli." then
        checkNotices package
    else
        require (ours.Count > 0 || id = "VineFunctional.Core") "it depends on none of our packages"
        checkLibrary package

let check (root: string) (feed: string) (version: string) : unit =
    let readme = File.ReadAllText(Path.Join(root, "packaging", "README.md"))
    require (not (Regex.IsMatch(readme, @"\]\((?!https://)"))) "a relative link does not work on a package's page"
    let paths = Directory.GetFiles(feed, "*.nupkg")
    require (paths.Length = 9) $"there are {paths.Length} packages, not six libraries and three of the tool"

    for path in paths do
        let id = Path.GetFileName(path).Replace($".{version}.nupkg", "")
        use package = ZipFile.OpenRead path

        try
            checkPackage readme version id package
        with Failure complaint ->
            failwith $"{id}: {complaint}"

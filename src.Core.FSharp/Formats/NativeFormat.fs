/// Our own model file, described in docs/reference/formats.md: one edge a line, and a size that follows the trees kept.
module internal VineFunctional.Core.NativeFormat

open System.Text.Json

let private readDate (text: string) : RowDate =
    let forms = [|
        "yyyy-MM-dd"
        "yyyy-MM-dd HH:mm:ss.FFFFFFFK"
        "yyyy-MM-ddTHH:mm:ss.FFFFFFFK"
        "yyyy-MM-dd HH:mm"
    |]

    let culture, style =
        System.Globalization.CultureInfo.InvariantCulture, System.Globalization.DateTimeStyles.AdjustToUniversal

    match System.DateTime.TryParseExact(text, forms, culture, style) with
    | true, time -> { Text = text; Time = Some time }
    | _ -> { Text = text; Time = None }

[<Literal>]
let Name = "vinefunctional"

/// Version 1 holds one vine. Version 2 adds mixtures and kinds of margin, and version 3 warnings, groups, rules and more.
[<Literal>]
let private LatestVersion = 3

let private writePair (pair: PairCopula) : string list = [
    $"\"family\": \"{Family.name pair.Family}\""
    if pair.Rotation <> Rotation.None then
        $"\"rotation\": {int pair.Rotation}"
    if not pair.Family.IsIndependence then
        "\"parameters\": " + Json.list (Seq.map show pair.Parameters)
]

let private block (indent: string) (lines: string seq) : string =
    if Seq.isEmpty lines then
        "[]"
    else
        $"[\n{indent}  " + String.concat $",\n{indent}  " lines + $"\n{indent}]"

/// The fields of one vine, for an object whose own fields stand at `indent`.
let private writeVine (names: string[]) (indent: string) (whole: Vine) : string list =
    let vine = Vine.head whole
    let structure = vine.Structure

    let edge (tree: int) (column: int) (pair: PairCopula) : string =
        let variables = Json.list [ names[structure.Order[column]]; names[structure.Partners[tree][column]] ]

        "{ "
        + String.concat ", " ($"\"pair\": {variables}" :: writePair pair @ VariationFormat.write names pair)
        + " }"

    let trees = vine.Pairs |> Array.mapi (fun tree pairs -> block (indent + "  ") (Array.mapi (edge tree) pairs))

    [
        "\"diagonal\": " + Json.list (structure.Order |> Seq.map (Array.get names))
        "\"trees\": " + block indent trees
        for form in Option.toList whole.Form do
            "\"factors\": " + FactorFormat.write names (block indent) form.Factors
    ]

let private censoringKinds: (string * CensoringKind) list = [
    "censored", CensoringKind.Censored
    "observed", CensoringKind.Observed
    "upTo", CensoringKind.UpTo
]

let private writeCensoring (own: Censoring) : string =
    let field, _ = censoringKinds |> List.find (snd >> (=) own.Kind)
    $"{{ \"variable\": {Json.quote own.Variable}, \"{field}\": {Json.quote own.Column} }}"

let private readCensoring (entry: JsonValue) : Censoring =
    match censoringKinds |> List.tryFind (fst >> entry.TryField >> Option.isSome) with
    | Some(field, kind) ->
        entry.AllowOnly [ "variable"; field ]

        {
            Variable = (entry.Field "variable").Text
            Column = (entry.Field field).Text
            Kind = kind
        }
    | None -> entry.Fail "needs one of the fields 'censored', 'observed' and 'upTo'"

let rec write (model: JointModel) : string =
    let copula = model.Copula
    let names = copula.Names |> Seq.map Json.quote |> Seq.toArray
    let isSingle = copula.Vines.Length = 1

    let fitted =
        model.History.Trend
        |> Option.fold (fun own trend -> certain (JointModel.atTime trend.Fitted own)) model

    let writeMember (weight: float, vine: Vine) : string =
        "{\n      "
        + String.concat ",\n      " ($"\"weight\": {show weight}" :: writeVine names "      " vine)
        + "\n    }"

    let writeGroup (group: RowGroup) : string =
        let own = [
            "\"title\": " + Json.quote group.Title
            $"\"weight\": {show group.Share}"
            "\"margins\": " + block "      " (Seq.map2 MarginFormat.write copula.Names group.Margins)
        ]

        "{\n      "
        + String.concat ",\n      " (own @ writeVine names "      " group.Copula.First)
        + "\n    }"

    let fields = [
        $"\"format\": \"{Name}\""
        $"\"version\": {LatestVersion}"
        "\"variables\": " + Json.list names
        if not copula.HasNames then
            "\"named\": false"
        if not model.Warnings.IsEmpty then
            "\"warnings\": " + block "  " (List.map Json.quote model.Warnings)
        if model.HasMargins then
            if model.FromPrices then
                "\"input\": \"prices\""

            for date in Option.toList model.History.LastDate do
                "\"lastDate\": " + Json.quote date.Text

        for name, known in
            [
                "rowsPerEvent", model.History.RowsPerEvent
                "autocorrelation", model.History.Persistence
                "drift", model.History.Drift
            ] do
            for value in Option.toList known do
                $"\"{name}\": {show value}"

        if not model.Censoring.IsEmpty then
            "\"censoring\": " + block "  " (List.map writeCensoring model.Censoring)
        if model.HasMargins then
            for trend in Option.toList model.History.Trend do
                "\"trend\": " + TrendFormat.write trend

            "\"margins\": " + block "  " (Seq.map2 MarginFormat.write copula.Names fitted.Margins)
        if isSingle then
            yield! writeVine names "  " copula.First
        else
            "\"members\": " + block "  " (Seq.map writeMember copula.Members)
        if model.History.Rules.Length > 0 then
            "\"rules\": " + block "  " (Seq.map (RuleFormat.write names) model.History.Rules)
        if model.History.Groups.Length > 0 then
            "\"groups\": " + block "  " (Seq.map writeGroup model.History.Groups)
        if model.History.Resamples.Length > 0 then
            "\"resamples\": " + ResampleFormat.write write model
    ]

    "{\n  " + String.concat ",\n  " fields + "\n}\n"

let private readPair (edge: JsonValue) : PairCopula =
    edge.AllowOnly [ "pair"; "family"; "rotation"; "parameters"; "varying" ]
    let family = edge.Valid(Family.parse (edge.Field "family").Text)
    let rotation = edge.TryField "rotation" |> Option.map _.Integer |> Option.defaultValue 0
    let parameters = edge.TryField "parameters" |> Option.map _.Items |> Option.defaultValue [||]
    edge.Valid(PairCopula.create family (enum rotation) (Array.map (fun (value: JsonValue) -> value.Number) parameters))

/// The vine whose diagonal and trees are fields of `file`.
let private readVine (names: string[]) (givenNames: string[] option) (file: JsonValue) : Vine =
    let d = names.Length
    let places = names |> Seq.mapi (fun index name -> name, index) |> readOnlyDict

    let variableOf (name: JsonValue) : int =
        match places.TryGetValue name.Text with
        | true, index -> index
        | _ -> name.Fail $"is '{name.Text}', which is not among the variables"

    let order = (file.Field "diagonal").Exactly d |> Array.map variableOf
    let listed = (file.Field "trees").Items

    if listed.Length >= max 1 d then
        (file.Field "trees").Fail $"has {listed.Length} trees, too many for {d} variables"

    let trees = listed |> Array.mapi (fun tree edges -> edges.Exactly(d - 1 - tree))

    let partnerOf (column: int) (edge: JsonValue) : int =
        let pair = (edge.Field "pair").Exactly 2

        if variableOf pair[0] <> order[column] then
            pair[0].Fail $"must be '{names[order[column]]}', the variable at that place of the diagonal"

        variableOf pair[1]

    let structure =
        Array.map (Array.mapi partnerOf) trees
        |> Columns.build (fun column -> $"diagonal[{column}]") (fun tree column -> $"trees[{tree}][{column}]") order
        |> file.Valid

    let pairAt (tree: int) (column: int) (edge: JsonValue) : PairCopula =
        match edge.TryField "varying" with
        | Some varying ->
            VariationFormat.read variableOf (Structure.edgeAt structure tree column) (readPair edge) varying
        | None -> readPair edge

    let head = Vine(givenNames, structure, Array.mapi (pairAt >> Array.mapi) trees)
    file.TryField "factors" |> Option.fold (FactorFormat.read variableOf) head

let private readCopula (file: JsonValue) : Mixture =
    let version = file.Field "version"

    if version.Integer < 1 || version.Integer > LatestVersion then
        version.Fail
            $"is {version.Integer}, and this release reads versions 1 to {LatestVersion}; a later file needs a later release"

    let members = if version.Integer >= 2 then file.TryField "members" else None
    let ofVine = [ "diagonal"; "trees" ] @ (if version.Integer >= 3 then [ "factors" ] else [])
    let own = if members.IsSome then [ "members" ] else ofVine

    file.AllowOnly(
        [ "format"; "version"; "variables"; "named"; "input"; "margins" ]
        @ own
        @ (if version.Integer >= 3 then
               [ "warnings"; "autocorrelation"; "drift"; "censoring"; "resamples" ]
           else
               [])
        @ (if version.Integer >= 3 && (file.TryField "margins").IsSome then
               [ "trend"; "rules"; "groups" ]
           else
               [])
        @ (if version.Integer >= 2 && (file.TryField "margins").IsSome then
               [ "lastDate"; "rowsPerEvent"; "autocorrelation" ]
           else
               [])
    )

    let variables = file.Field "variables"
    let names = variables.Items |> Array.map _.Text
    let checkedNames = variables.Valid(Names.check names.Length names)

    let isNamed =
        match file.TryField "named" with
        | Some flag when flag.Kind = JsonValueKind.False -> false
        | Some flag when flag.Kind <> JsonValueKind.True -> flag.Fail "must be true or false"
        | _ -> true

    let vineOf = readVine names (if isNamed then checkedNames else None)

    let readMember (entry: JsonValue) : float * Vine =
        entry.AllowOnly("weight" :: ofVine)
        (entry.Field "weight").Number, vineOf entry

    match members with
    | None -> Mixture.ofVine (vineOf file)
    | Some listed ->
        let entries = Array.map readMember listed.Items
        let total = Array.sumBy fst entries

        if entries.Length > 0 && not (abs (total - 1.0) <= 1e-6) then
            listed.Fail $"has weights that sum to {show total}, not 1"

        listed.Valid(Mixture.create entries)

let private readOwn (file: JsonValue) : JointModel =
    let copula, input = readCopula file, file.TryField "input"

    let atLeast (least: float) (field: JsonValue) : float =
        if field.Number >= least then
            field.Number
        else
            field.Fail $"must be at least {show least}"

    let history = {
        LastDate = file.TryField "lastDate" |> Option.map (_.Text >> readDate)
        RowsPerEvent = file.TryField "rowsPerEvent" |> Option.map (atLeast 1.0)
        Persistence = file.TryField "autocorrelation" |> Option.map (atLeast 0.0)
        Drift = file.TryField "drift" |> Option.map (atLeast 0.0)
        Trend = None
        Groups = [||]
        Rules = [||]
        Resamples = [||]
        Censoring = [
            for field in Option.toList (file.TryField "censoring") do
                yield! Array.map readCensoring field.Items
        ]
        Warnings = [
            for field in Option.toList (file.TryField "warnings") do
                for item in field.Items -> item.Text
        ]
    }

    match file.TryField "margins", input with
    | _, Some kind when kind.Text <> "prices" -> kind.Fail $"is '{kind.Text}', not 'prices'"
    | None, Some kind -> kind.Fail "has a meaning only beside 'margins'"
    | None, None -> JointModel(copula, (JointModel.ofMixture copula).Margins, false, history)
    | Some margins, _ ->
        let names = (file.Field "variables").Items |> Array.map _.Text

        let marginsIn (field: JsonValue) : Margin[] =
            Array.map2 MarginFormat.read names (field.Exactly copula.Dimension)

        let itemsOf (name: string) : JsonValue[] = file.TryField name |> Option.fold (fun _ field -> field.Items) [||]
        let own = marginsIn margins

        let readGroup (entry: JsonValue) : RowGroup =
            entry.AllowOnly [ "title"; "weight"; "margins"; "diagonal"; "trees" ]
            let found = marginsIn (entry.Field "margins")

            if
                found |> Array.exists (fun margin -> margin.IsArmaGarch || margin.IsUniform)
                || Array.map Margin.levels found <> Array.map Margin.levels own
            then
                (entry.Field "margins").Fail "must be distributions, and have the levels of the model's own margins"

            {
                RowGroup.Title = (entry.Field "title").Text
                RowGroup.Share = atLeast 1e-12 (entry.Field "weight")
                RowGroup.Copula = Mixture.ofVine (readVine names copula.First.GivenNames entry)
                RowGroup.Margins = found
            }

        let groups = Array.map readGroup (itemsOf "groups")

        if (groups |> Array.sumBy _.Share) >= 1.0 then
            (file.Field "groups").Fail "must have weights that sum to less than 1"

        let whole = {
            history with
                Groups = groups
                Rules = Array.map (RuleFormat.read names own) (itemsOf "rules")
        }

        file.TryField "trend" |> Option.fold TrendFormat.read (JointModel(copula, own, input.IsSome, whole))

let read (file: JsonValue) : JointModel =
    file.TryField "resamples" |> Option.fold (ResampleFormat.read readOwn) (readOwn file)

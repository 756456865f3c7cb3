namespace VineFunctional.Core

/// A model of repeated measurements to and from the text of its file, described in docs/formats.md.
[<RequireQualifiedAccess>]
module RepeatedFile =
    [<Literal>]
    let private Name = "vinefunctional-repeated"

    [<Literal>]
    let private Version = 1

    let private numbers (values: float seq) : string = Json.list (Seq.map show values)

    let private writeMargins (margins: VisitMargins) : string =
        let ofKind (kind: string) (regressions: Regression[]) : string =
            let listed =
                regressions
                |> Seq.map (fun own ->
                    $"{{ \"coefficients\": {numbers own.Coefficients}, \"dispersion\": {show own.Dispersion} }}")

            $"{{ \"kind\": \"{kind}\", \"regressions\": {Json.list listed} }}"

        match margins with
        | VisitMargins.Normal regressions -> ofKind "normal" regressions
        | VisitMargins.Gamma regressions -> ofKind "gamma" regressions
        | VisitMargins.Custom _ -> "{ \"kind\": \"custom\" }"

    /// Our versioned JSON, with the margins. The caller's own margins are only marked, and are given again to `read`.
    let write (model: RepeatedModel) : string =
        let term (own: Term) : string =
            let levels =
                own.Levels
                |> Option.fold (fun _ known -> ", \"levels\": " + Json.list (Seq.map Json.quote known)) ""

            $"{{ \"name\": {Json.quote own.Name}{levels} }}"

        let indented (vine: Vine) : string =
            (NativeFormat.write (Mixture.ofVine vine) None).TrimEnd().Replace("\n", "\n  ")

        let fields = [
            $"\"format\": \"{Name}\""
            $"\"version\": {Version}"
            "\"notes\": { "
            + String.concat ", " [ for note in model.Notes -> $"{Json.quote note.Key}: {Json.quote note.Value}" ]
            + " }"
            for times in Option.toList model.Layout.Schedule do
                "\"schedule\": " + numbers times
            "\"covariates\": " + Json.list (Seq.map term model.Layout.Terms)
            "\"margins\": " + writeMargins model.Margins
            "\"vines\": " + Json.list (List.map indented model.Vines)
        ]

        "{\n  " + String.concat ",\n  " fields + "\n}\n"

    let private readMargins (custom: CustomMargins option) (layout: Layout) (margins: JsonValue) : VisitMargins =
        let regression (value: JsonValue) : Regression =
            value.AllowOnly [ "coefficients"; "dispersion" ]
            let dispersion = value.Field "dispersion"
            let coefficients = (value.Field "coefficients").Exactly (Panel.designColumns layout.Terms).Length

            {
                Coefficients = Array.map (fun (entry: JsonValue) -> entry.Number) coefficients
                Dispersion = if dispersion.Number > 0.0 then dispersion.Number else dispersion.Fail "must be above 0"
            }

        let regressions () : Regression[] =
            let listed = margins.Field "regressions"
            Array.map regression (if listed.Items.Length = 1 then listed.Items else listed.Exactly layout.Visits)

        margins.AllowOnly [ "kind"; "regressions" ]

        match (margins.Field "kind").Text, custom with
        | "normal", None -> VisitMargins.Normal(regressions ())
        | "gamma", None -> VisitMargins.Gamma(regressions ())
        | "custom", Some own -> VisitMargins.Custom own
        | "custom", None -> margins.Fail "are the caller's own, and must be given again to read the model"
        | ("normal" | "gamma"), Some _ -> margins.Fail "are in the file, so the caller's own would not be used"
        | kind, _ -> margins.Fail $"are of the unknown kind '{kind}'"

    let private readVine (value: JsonValue) : Vine =
        for name in [ "margins"; "input" ] do
            value.TryField name |> Option.iter (fun field -> field.Fail "has no place in a vine of visits")

        let vine = value.Valid(Mixture.onlyVine "a model of visits" (NativeFormat.read value))

        let isPath =
            vine.Dimension >= 2
            && Structure.truncatedDVine vine.Structure.TreeCount [ 0 .. vine.Dimension - 1 ] = Ok vine.Structure

        if isPath && (NonSimplified.edges vine).IsEmpty then
            vine
        else
            value.Fail "must be a simplified D-vine of its visits, in their order"

    /// Reads a model. `custom` gives the margins of one that was fitted with the caller's own.
    let read (custom: CustomMargins option) (text: string) : Result<RepeatedModel, VineError> =
        text
        |> Json.read (fun file ->
            if file.TryField "format" |> Option.forall (fun format -> format.Text <> Name) then
                file.Fail "is not a model of repeated measurements"

            if (file.Field "version").Integer <> Version then
                (file.Field "version").Fail
                    $"is not {Version}, which this release reads; a later file needs a later release"

            file.AllowOnly [ "format"; "version"; "notes"; "schedule"; "covariates"; "margins"; "vines" ]
            let vines = (file.Field "vines").Items |> Array.map readVine
            let isRising (values: 'T[]) : bool = Array.pairwise values |> Array.forall (fun (a, b) -> a < b)

            if vines.Length = 0 || not (isRising (Array.map (fun (vine: Vine) -> vine.Dimension) vines)) then
                (file.Field "vines").Fail
                    "must hold at least one vine, and each must have more visits than the one before"

            let visits = (Array.last vines).Dimension

            let schedule (value: JsonValue) : float[] =
                let times = value.Exactly visits |> Array.map _.Number
                if isRising times then times else value.Fail "must rise"

            let term (value: JsonValue) : Term =
                value.AllowOnly [ "name"; "levels" ]
                let levels = value.TryField "levels" |> Option.map (_.Items >> Array.map _.Text)

                if levels |> Option.exists (fun known -> known.Length < 2 || Array.distinct known <> known) then
                    value.Fail "needs at least two different levels"

                { Name = (value.Field "name").Text; Levels = levels }

            let layout = {
                Terms = (file.Field "covariates").Items |> Array.map term
                Schedule = Option.map schedule (file.TryField "schedule")
                Visits = visits
            }

            let notes = file.Field "notes"

            RepeatedModel(
                layout,
                readMargins custom layout (file.Field "margins"),
                vines,
                Map [ for name in notes.FieldNames -> name, (notes.Field name).Text ]
            ))

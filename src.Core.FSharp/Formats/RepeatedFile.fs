namespace VineFunctional.Core

/// A model of repeated measurements to and from the text of its file, described in docs/reference/formats.md.
[<RequireQualifiedAccess>]
module RepeatedFile =
    [<Literal>]
    let private Name = "vinefunctional-repeated"

    [<Literal>]
    let private Version = 2

    let private numbers (values: float seq) : string = Json.list (Seq.map show values)

    let private matrix (rows: float[][]) : string = Json.list (Seq.map numbers rows)

    let private writeSpread (spread: Spread) : string =
        $", \"random\": {Json.list (Seq.map string<int> spread.Random)}, \"randomCovariance\": {matrix spread.Effects}"
        + match spread.Scale with
          | ErrorScale.Constant -> ""
          | ErrorScale.Power(origin, exponent) -> $", \"origin\": {show origin}, \"power\": {show exponent}"
          | ErrorScale.ByVisit scales -> $", \"scales\": {numbers scales}"

    let private writeDependence (dependence: Dependence) : string list =
        match dependence with
        | Dependence.Vines -> []
        | Dependence.Mixed(Serial.ByLag phi) -> [ $"\"errors\": {{ \"phi\": {show phi} }}" ]
        | Dependence.Mixed(Serial.ByTime(range, noise)) -> [
            $"\"errors\": {{ \"range\": {show range}, \"noise\": {show noise} }}"
          ]
        | Dependence.Mixed(Serial.Matrix rows) -> [ $"\"errors\": {{ \"correlation\": {matrix rows} }}" ]
        | Dependence.Fading own ->
            let tree (shape: PairCopula) : string =
                $"{{ \"family\": \"{Family.name shape.Family}\", \"rotation\": {int shape.Rotation}, \"parameters\": {numbers shape.Parameters} }}"

            [
                $"\"fading\": {{ \"lasting\": {show own.Lasting}, \"passing\": {show own.Passing}, \"range\": {show own.Range}, \"trees\": {Json.list (Seq.map tree own.Trees)} }}"
            ]

    let private alone (terms: Term[]) : string[][] = terms |> Array.map (fun term -> [| term.Name |])

    let private writeMargins (margins: VisitMargins) : string =
        let ofKind (kind: string) (more: string) (regressions: Regression[]) : string =
            let listed =
                regressions
                |> Seq.map (fun own ->
                    $"{{ \"coefficients\": {numbers own.Coefficients}, \"dispersion\": {show own.Dispersion} }}")

            $"{{ \"kind\": \"{kind}\", \"regressions\": {Json.list listed}{more} }}"

        match margins with
        | VisitMargins.Normal regressions -> ofKind "normal" "" regressions
        | VisitMargins.Gamma regressions -> ofKind "gamma" "" regressions
        | VisitMargins.Mixed(regression, spread) -> ofKind "mixed" (writeSpread spread) [| regression |]
        | VisitMargins.Custom _ -> "{ \"kind\": \"custom\" }"

    /// Our versioned JSON, with the margins. The caller's own margins are only marked, and are given again to `read`.
    let write (model: RepeatedModel) : string =
        let term (own: Term) : string =
            let levels =
                own.Levels
                |> Option.fold (fun _ known -> ", \"levels\": " + Json.list (Seq.map Json.quote known)) ""

            $"{{ \"name\": {Json.quote own.Name}{levels} }}"

        let indented (vine: Vine) : string =
            (NativeFormat.write (JointModel.ofVine vine)).TrimEnd().Replace("\n", "\n  ")

        let hasEffects = model.Layout.Effects <> alone model.Layout.Terms

        let fields = [
            $"\"format\": \"{Name}\""
            $"\"version\": {Version}"
            "\"notes\": { "
            + String.concat ", " [ for note in model.Notes -> $"{Json.quote note.Key}: {Json.quote note.Value}" ]
            + " }"
            for times in Option.toList model.Layout.Schedule do
                "\"schedule\": " + numbers times
            "\"covariates\": " + Json.list (Seq.map term model.Layout.Terms)
            if hasEffects then
                "\"effects\": " + Json.list (model.Layout.Effects |> Seq.map (Seq.map Json.quote >> Json.list))
            "\"margins\": " + writeMargins model.Margins
            yield! writeDependence model.Dependence
            "\"vines\": " + Json.list (List.map indented model.Vines)
        ]

        "{\n  " + String.concat ",\n  " fields + "\n}\n"

    let private bounded (allows: float -> bool) (domain: string) (value: JsonValue) : float =
        if allows value.Number then value.Number else value.Fail $"must be {domain}"

    let private positive: JsonValue -> float = bounded (fun x -> x > 0.0) "above 0"

    /// A symmetric matrix that is positive definite once its diagonal is raised by `slack` of itself.
    let private readMatrix (size: int) (slack: float) (value: JsonValue) : float[][] =
        let rows = value.Exactly size |> Array.map (fun row -> row.Exactly size |> Array.map _.Number)
        let entry (i: int) (j: int) : float = if i = j then rows[i][i] * (1.0 + slack) + 1e-300 else rows[i][j]

        if rows = Array.transpose rows && (Cholesky.factor size entry).IsSome then
            rows
        else
            value.Fail "must be symmetric and positive definite"

    let private readSpread (layout: Layout) (margins: JsonValue) : Spread =
        let listed, width = margins.Field "random", (Panel.designColumns layout).Length
        let random = listed.Items |> Array.map _.Integer

        if
            random <> Array.sort (Array.distinct random)
            || random |> Array.exists (fun column -> column < 0 || column >= width)
        then
            listed.Fail $"must be places among the {width} coefficients, in rising order"

        {
            Random = random
            Effects = readMatrix random.Length 1e-9 (margins.Field "randomCovariance")
            Scale =
                match margins.TryField "scales", margins.TryField "power" with
                | None, None -> ErrorScale.Constant
                | Some scales, None -> ErrorScale.ByVisit(Array.map positive (scales.Exactly layout.Visits))
                | None, Some power -> ErrorScale.Power((margins.Field "origin").Number, power.Number)
                | Some _, Some _ -> margins.Fail "may have scales or a power, but not both"
        }

    let private readSerial (visits: int) (errors: JsonValue) : Serial =
        match List.sort (List.ofSeq errors.FieldNames) with
        | [ "phi" ] -> Serial.ByLag(bounded (fun phi -> abs phi < 1.0) "between -1 and 1" (errors.Field "phi"))
        | [ "noise"; "range" ] ->
            Serial.ByTime(
                positive (errors.Field "range"),
                bounded (fun x -> x >= 0.0 && x <= 1.0) "from 0 to 1" (errors.Field "noise")
            )
        | [ "correlation" ] ->
            let rows = readMatrix visits 0.0 (errors.Field "correlation")

            if Array.indexed rows |> Array.forall (fun (i, row) -> row[i] = 1.0) then
                Serial.Matrix rows
            else
                errors.Fail "must have a correlation of 1 on the diagonal"
        | _ -> errors.Fail "must have phi, or range and noise, or correlation"

    let private readFading (value: JsonValue) : Fading =
        value.AllowOnly [ "lasting"; "passing"; "range"; "trees" ]

        let share (name: string) (most: float) : float =
            bounded (fun x -> x >= 0.0 && x <= most) $"from 0 to {show most}" (value.Field name)

        let lasting = share "lasting" Fading.Strongest

        let tree (own: JsonValue) : PairCopula =
            own.AllowOnly [ "family"; "rotation"; "parameters" ]

            let family, rotation =
                own.Valid(Family.parse (own.Field "family").Text), enum (own.Field "rotation").Integer

            if Rotate.isQuarterTurn rotation || not (List.contains family Variation.families) then
                own.Fail("must have a rotation of 0 or 180, and be " + Variation.familyNames "or")

            own.Valid(PairCopula.create family rotation (own.Field "parameters").Numbers)

        {
            Lasting = lasting
            Passing = share "passing" (Fading.Strongest + 1e-9 - lasting)
            Range = positive (value.Field "range")
            Trees = Array.map tree (value.Field "trees").Items
        }

    let private readMargins (custom: CustomMargins option) (layout: Layout) (margins: JsonValue) : VisitMargins =
        let regression (value: JsonValue) : Regression =
            value.AllowOnly [ "coefficients"; "dispersion" ]
            let coefficients = (value.Field "coefficients").Exactly (Panel.designColumns layout).Length

            {
                Coefficients = Array.map (fun (entry: JsonValue) -> entry.Number) coefficients
                Dispersion = positive (value.Field "dispersion")
            }

        let regressions () : Regression[] =
            let listed = margins.Field "regressions"
            Array.map regression (if listed.Items.Length = 1 then listed.Items else listed.Exactly layout.Visits)

        let ofSpread =
            if (margins.Field "kind").Text = "mixed" then
                [ "random"; "randomCovariance"; "origin"; "power"; "scales" ]
            else
                []

        margins.AllowOnly([ "kind"; "regressions" ] @ ofSpread)

        match (margins.Field "kind").Text, custom with
        | "normal", None -> VisitMargins.Normal(regressions ())
        | "gamma", None -> VisitMargins.Gamma(regressions ())
        | "mixed", None ->
            VisitMargins.Mixed(regression ((margins.Field "regressions").Exactly 1).[0], readSpread layout margins)
        | "custom", Some own -> VisitMargins.Custom own
        | "custom", None -> margins.Fail "are the caller's own, and must be given again to read the model"
        | ("normal" | "gamma" | "mixed"), Some _ ->
            margins.Fail "are in the file, so the caller's own would not be used"
        | kind, _ -> margins.Fail $"are of the unknown kind '{kind}'"

    let private readVine (value: JsonValue) : Vine =
        for name in [ "margins"; "input" ] do
            value.TryField name |> Option.iter (fun field -> field.Fail "has no place in a vine of visits")

        let vine = value.Valid(Mixture.onlyVine "a model of visits" (NativeFormat.read value).Copula)

        let isPath =
            vine.Dimension >= 2
            && Structure.truncatedDVine vine.Structure.TreeCount [ 0 .. vine.Dimension - 1 ] = Ok vine.Structure

        if isPath then vine else value.Fail "must be a D-vine of its visits, in their order"

    /// Reads a model. `custom` gives the margins of one that was fitted with the caller's own.
    let read (custom: CustomMargins option) (text: string) : Result<RepeatedModel, VineError> =
        text
        |> Json.read (fun file ->
            if file.TryField "format" |> Option.forall (fun format -> format.Text <> Name) then
                file.Fail "is not a model of repeated measurements"

            if (file.Field "version").Integer < 1 || (file.Field "version").Integer > Version then
                (file.Field "version").Fail
                    $"is not from 1 to {Version}, which this release reads; a later file needs a later release"

            file.AllowOnly [
                "format"
                "version"
                "notes"
                "schedule"
                "covariates"
                "effects"
                "margins"
                "errors"
                "fading"
                "vines"
            ]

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

            let terms = (file.Field "covariates").Items |> Array.map term

            let effect (value: JsonValue) : string[] =
                let names = value.Items |> Array.map _.Text
                let isKnown (name: string) : bool = terms |> Array.exists (fun own -> own.Name = name)

                if names.Length > 0 && Array.forall isKnown names then
                    names
                else
                    value.Fail "must name some of the covariates"

            let layout = {
                Terms = terms
                Effects =
                    file.TryField "effects"
                    |> Option.fold (fun _ listed -> Array.map effect listed.Items) (alone terms)
                Schedule = Option.map schedule (file.TryField "schedule")
                Visits = visits
            }

            let notes, margins = file.Field "notes", readMargins custom layout (file.Field "margins")

            let dependence =
                match file.TryField "errors", file.TryField "fading" with
                | None, None -> Dependence.Vines
                | Some errors, None when margins.IsMixed -> Dependence.Mixed(readSerial visits errors)
                | Some errors, _ -> errors.Fail "need mixed margins, and no fading"
                | None, Some fading -> Dependence.Fading(readFading fading)

            RepeatedModel(
                layout,
                margins,
                dependence,
                vines,
                Map [ for name in notes.FieldNames -> name, (notes.Field name).Text ]
            ))

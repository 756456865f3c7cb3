/// Makes a table's columns of text meet a model's categories.
module internal VineFunctional.Core.ModelTable

open System
open System.Globalization

/// One column in the places of the model's levels. Numbers in a file are levels that look like numbers, and numbers
/// from code are places already.
let private recoded
    (keepsUnknown: bool)
    (isFile: bool)
    (name: string)
    (known: string[])
    (own: string[] option)
    (values: float[])
    : Result<float[], VineError> =
    let places = known |> Seq.mapi (fun place level -> level, place) |> Map

    let asNumber (level: string) : float =
        match Double.TryParse(level, NumberStyles.Float, CultureInfo.InvariantCulture), Names.key level with
        | (true, number), _ -> number
        | _, key when key = Names.key "true" -> 1.0
        | _, key when key = Names.key "false" -> 0.0
        | _ -> nan

    let numbers = Array.map asNumber known

    let placeOfText (level: string) : float =
        let byValue () : int option =
            Seq.tryExactlyOne (
                seq { 0 .. known.Length - 1 } |> Seq.filter (fun place -> numbers[place] = asNumber level)
            )

        match
            places.TryFind level
            |> Option.orElseWith (fun () -> Names.tryFind known level)
            |> Option.orElseWith byValue
        with
        | Some place -> float place
        | None -> -1.0

    let byOwn = Option.map (Array.map placeOfText) own

    let placeOf (x: float) : float =
        match byOwn with
        | _ when Double.IsNaN x -> nan
        | Some found -> found[int x]
        | None when isFile -> Array.tryFindIndex ((=) x) numbers |> Option.fold (fun _ -> float) -1.0
        | None -> x

    CopulaData(Some [| name |], [| values |])
    |> CopulaData.checkValues (fun x -> not keepsUnknown && placeOf x = -1.0) (fun x ->
        let text = own |> Option.fold (fun _ levels -> levels[int x]) (show x)
        let listed = String.concat ", " (Display.first "levels" id known)
        $"is '{text}', which is none of the model's levels: {listed}")
    |> Result.map (fun () -> Array.map placeOf values)

/// Where each of the model's variables is in the table, if it is there.
let places (model: JointModel) (table: RawTable) : int option[] =
    let names, byName = table.Names, model.Copula.HasNames && table.GivenNames.IsSome

    model.Copula.Names
    |> List.mapi (fun variable name ->
        if byName then Names.tryFind names name
        elif variable < names.Length then Some variable
        else None)
    |> Array.ofList

/// The column with a gap for each value that a margin has no place for. A fit to some of a table's rows meets the
/// others so, since it may lack their levels or end before them.
let possible (margin: Margin) (values: float[]) : float[] =
    if margin.IsEmpirical || margin.IsDiscrete then
        values
    else
        let admits = MarginValues.admits margin
        values |> Array.map (fun x -> if admits x then x else nan)

/// The table with the model's categories in the model's levels, and the values that its columns mark as intervals. With
/// `keepsUnknown`, any other level becomes -1.
let coded (keepsUnknown: bool) (model: JointModel) (given: RawTable) : Result<RawTable, VineError> =
    let table =
        if
            Array.exists (Margin.levels >> Option.isSome) model.Margins
            || model.Censoring |> List.exists (_.Column >> Names.tryFind given.Names >> Option.isNone)
        then
            given.WithText()
        else
            given

    let names = Array.ofList table.Names

    let margins =
        Seq.zip (places model table) model.Margins
        |> Seq.choose (fun (place, margin) -> place |> Option.map (fun own -> own, margin))
        |> Map

    let convert (place: int) (values: float[]) : Result<float[] * string[] option, VineError> =
        match margins.TryFind place |> Option.map Margin.levels, table.AllLevels[place] with
        | Some(Some known), own ->
            recoded keepsUnknown table.IsFile names[place] known own values
            |> Result.map (fun codes -> codes, Some known)
        | Some None, Some _ ->
            requireNoneAt [ inColumn names[place] "holds text, but numbers in the model" ]
            |> Result.map (fun () -> values, None)
        | _, own -> Ok(values, own)

    table.Use(false, fun data -> Array.mapi convert data.Columns |> traverse id)
    |> Result.map (fun found -> table.With(table.GivenNames, Array.map fst found, Array.map snd found))
    |> Result.bind (
        model.Censoring
        |> List.filter (fun own -> [ own.Variable; own.Column ] |> List.forall (Names.tryFind names >> Option.isSome))
        |> Censoring.apply
    )

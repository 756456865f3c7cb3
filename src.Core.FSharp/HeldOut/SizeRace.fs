/// Chooses among kinds of model, and each one's size, on held-out rows. A kind grows only while that pays, and goes on
/// to a further fold only while it can still win, so the cost follows what is kept.
module internal VineFunctional.Core.SizeRace

open System

[<NoEquality; NoComparison>]
type Kind = {
    /// `Sizes toBeat fold` gives the held-out rows' log densities under ever larger models, each fitted when it is asked
    /// for. `toBeat` is the best mean of the kinds before it.
    Sizes: float -> int -> float[] seq
    /// The growth ends when this many sizes in a row have not raised the score.
    Patience: int
}

/// The place of the winner among the kinds, the place of its size, and how many models were fitted.
type Outcome = { Winner: int; Size: int; Fits: int }

/// A kind with its sizes on the folds so far, and the rows of the best size.
[<NoEquality; NoComparison>]
type private Entry = {
    Place: int
    ByFold: float[] seq list
    Tried: int
    Best: int
    Rows: float[]
    Score: float
}

/// No further fold is fitted once this many rows, or at least 50 rows and this many values, have been held out.
[<Literal>]
let private EnoughRows = 2000

[<Literal>]
let private EnoughValues = 100_000

/// A smaller gain in the mean log density is not worth leaving the favourite for, however sure it is.
[<Literal>]
let private LeastGain = 0.005

/// Tries an entry's sizes until they stop gaining, or gain too slowly to reach `toBeat`.
let private grow (weights: float[]) (patience: int) (toBeat: float) (start: Entry) : Entry =
    let rec from (entry: Entry) (recent: float list) : Entry =
        let isHopeless =
            match recent with
            | last :: _ :: before :: _ :: _ -> entry.Score + 0.5 * (last - before) * float (entry.Tried + 2) < toBeat
            | _ -> false

        let next =
            if isHopeless || entry.Tried > entry.Best + patience then
                [ None ]
            else
                List.map (Seq.tryItem entry.Tried) entry.ByFold

        if List.exists Option.isNone next then
            entry
        else
            let rows = Array.concat (List.choose id next)
            let score, tried = (Folds.mean weights rows).Value, { entry with Tried = entry.Tried + 1 }

            score :: recent
            |> from (
                if score > entry.Score then
                    { tried with Best = entry.Tried; Rows = rows; Score = score }
                else
                    tried
            )

    from { start with Tried = 0; Best = 0; Rows = [||]; Score = -infinity } []

/// The winner, unless no kind could be fitted. With `hasFavourite`, the first kind stays unless another leads it by two
/// standard errors. `weightsOf fold` are the weights of that fold's held-out rows.
let run
    (execution: Execution)
    (data: CopulaData)
    (folds: int, weightsOf: int -> float[])
    (hasFavourite: bool)
    (kinds: Kind[])
    : Outcome option =
    let isFavourite (entry: Entry) : bool = hasFavourite && entry.Place = 0

    let rec from (fold: int) (fits: int) (earlier: float[]) (entries: Entry list) : Outcome option =
        let weights = Array.append earlier (weightsOf fold)

        let extend (toBeat: float) (entry: Entry) : Entry * float =
            let kind = kinds[entry.Place]
            let sizes = Seq.cache (kind.Sizes toBeat fold)
            let grown = grow weights kind.Patience toBeat { entry with ByFold = entry.ByFold @ [ sizes ] }
            grown, max toBeat grown.Score

        let scored = List.mapFold extend -infinity entries |> fst |> List.filter (_.Score >> Double.IsFinite)

        let leads (errors: float) (first: Entry) (second: Entry) : bool =
            let gain = Folds.heldOutMean data weights (Array.map2 (-) first.Rows second.Rows)
            gain.Value > max LeastGain (errors * gain.Error)

        let isLast =
            fold = folds - 1
            || weights.Length >= EnoughRows
            || (weights.Length >= 50 && weights.Length * data.Dimension >= EnoughValues)

        // The lead that a rival needs over the favourite rises with the folds.
        let stays (entry: Entry) : bool =
            scored
            |> List.forall (fun other ->
                if isFavourite other && not (isFavourite entry) then
                    leads (if isLast then 2.0 else float fold) entry other
                else
                    not (leads 2.0 other entry))

        execution.Progress(float (fold + 1) / float folds)

        match List.filter stays scored with
        | [] -> None
        | left when isLast || (left.Length = 1 && left.Head.Tried = 1) ->
            let winner = List.maxBy _.Score left
            Some { Winner = winner.Place; Size = winner.Best; Fits = fits + scored.Length }
        | left -> from (fold + 1) (fits + scored.Length) weights left

    List.init kinds.Length (fun place -> { Place = place; ByFold = []; Tried = 0; Best = 0; Rows = [||]; Score = 0.0 })
    |> from 0 0 [||]

/// Ties in a continuous variable. Average ranks put all rows of a tie on one point, which a flexible copula can chase
/// with a spike, in held-out rows as well. In truth each of them lies somewhere in the tie's interval.
module internal VineFunctional.Core.TiedValues

/// The rows of each value that several rows have.
let private runsOf (values: float[]) : int[][] =
    let present = Array.init values.Length id |> Array.filter (fun row -> not (System.Double.IsNaN values[row]))
    let ranking = Ranking.create (Array.map (Array.get values) present)

    ranking.Ties
    |> Array.map (fun struct (start, length) -> Array.init length (fun place -> present[ranking.Order[start + place]]))

/// The share of the rows that have the commonest value, if that is a tenth or more and at least five rows.
let heavyShare (values: float[]) : float option =
    let most = runsOf values |> Array.fold (fun largest run -> max largest run.Length) 0
    let share = float most / (values |> Array.sumBy (fun value -> if System.Double.IsNaN value then 0.0 else 1.0))
    if most >= 5 && share >= 0.1 then Some share else None

/// A tie of this share of the rows weakens a pair's correlation by about 1%.
[<Literal>]
let Distorting = 0.2

/// Probabilities with each tied one moved to a random point of an interval around it, as wide as the tie's share.
let spread (stream: RandomStream) (weights: float[]) (values: float[]) : float[] =
    match runsOf values with
    | [||] -> values
    | runs ->
        let total =
            Array.map2 (fun weight value -> if System.Double.IsNaN value then 0.0 else weight) weights values
            |> Array.sum

        let moved = Array.copy values

        for run in runs do
            let u = values[run[0]]
            let width = min (Array.sumBy (Array.get weights) run / (total + 1.0)) (1.999 * min u (1.0 - u))

            for row in run do
                moved[row] <- u + width * (RandomStream.uniform row stream - 0.5)

        moved

/// The data with the ties of its continuous variables broken at random.
let broken (stream: RandomStream) (data: CopulaData) : CopulaData =
    let weights = defaultArg data.GivenWeights (Array.create data.Rows 1.0)

    let columns =
        data.Columns
        |> Array.mapi (fun variable column ->
            if data.IsDiscrete variable then
                column
            else
                spread (RandomStream.child variable stream) weights column)

    data.With(columns, data.GivenLimits, data.GivenWeights)

/// Names the continuous variables with heavy ties, and the remedy. Only those that `mayBeTied` are sorted to find out.
let warnings (mayBeTied: int -> bool) (data: CopulaData) : string list =
    let heavy = [
        for variable, name in List.indexed data.Names do
            if not (data.IsDiscrete variable) && mayBeTied variable then
                for share in
                    heavyShare data.Columns[variable] |> Option.filter (fun own -> own >= Distorting) |> Option.toList do
                    $"'{name}' ({round (100.0 * share)}%%)"
    ]

    let more = if heavy.Length > 5 then $" and {heavy.Length - 5} more" else ""

    [
        if not heavy.IsEmpty then
            let listed = String.concat ", " (List.truncate 5 heavy)
            $"many rows share one value in {listed}{more}, which distorts a continuous fit; the default margins allow for that, as does taking them as discrete (--discrete)"
    ]

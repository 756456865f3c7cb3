namespace VineFunctional.Core

open System

/// How a variable moves in one unit of time: by an amount, or by a factor of exp Rate.
type internal Slope = {
    Rate: float
    IsRelative: bool
} with

    member this.Factor(elapsed: float) : float = if this.IsRelative then exp (this.Rate * elapsed) else 1.0
    member this.Shift(elapsed: float) : float = if this.IsRelative then 0.0 else this.Rate * elapsed
    member this.Move (elapsed: float) (x: float) : float = this.Factor elapsed * x + this.Shift elapsed

/// Margins that move with a column of times, while their copula stays.
[<NoEquality; NoComparison>]
type internal Trend = {
    TimeColumn: string
    /// The time for which the margins were fitted, and the one that the model describes.
    Fitted: float
    Now: float
    /// The variables that move, each with its margin as it was fitted.
    Slopes: (string * Slope * Margin) list
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Trend =
    /// The margin of factor * X + shift, for a positive factor.
    let rec private affine (factor: float) (shift: float) (margin: Margin) : Margin =
        let forth (x: float) : float = factor * x + shift
        let back: float[] -> float[] = Array.map (fun x -> (x - shift) / factor)
        let moved (knots: Knots) : Knots = { knots with Values = Array.map forth knots.Values }
        let tail (own: Tail) : Tail = { own with Threshold = forth own.Threshold; Scale = factor * own.Scale }

        match margin with
        | Margin.Empirical knots -> Margin.Empirical(moved knots)
        | Margin.Discrete knots -> Margin.Discrete(moved knots)
        | Margin.Kernel table ->
            // Its points lie on the line onto which a logarithm opens each bounded end.
            let point: float -> float =
                match Double.IsFinite table.Lower, Double.IsFinite table.Upper with
                | false, false -> forth
                | isAbove, isBelow -> (+) (log factor * (Convert.ToDouble isAbove - Convert.ToDouble isBelow))

            Margin.Kernel {
                table with
                    Lower = forth table.Lower
                    Upper = forth table.Upper
                    Points = Array.map point table.Points
            }
        | Margin.Parametric(law, parameters) ->
            let own = {
                law with
                    Support = law.Support >> fun (low, high) -> forth low, forth high
                    LogDensity = fun p -> back >> law.LogDensity p >> Array.map (fun x -> x - log factor)
                    Cdf = fun p -> back >> law.Cdf p
                    Survival = fun p -> back >> law.Survival p
                    Quantile = fun p -> law.Quantile p >> Array.map forth
                    FromTop = fun p -> law.FromTop p >> Array.map forth
            }

            Margin.Parametric(own, parameters)
        | Margin.Tailed(body, lower, upper) ->
            Margin.Tailed(affine factor shift body, Option.map tail lower, Option.map tail upper)
        | Margin.Rounded(inner, _) -> affine factor shift inner
        | Margin.Inflated(masses, rest) ->
            Margin.Inflated([| for x, share in masses -> forth x, share |], affine factor shift rest)
        | _ -> invalidOp $"Internal error: the {Margin.describe margin} margin cannot move."

    let canMove (margin: Margin) : bool =
        not (margin.IsUniform || margin.IsCategory || margin.IsArmaGarch || margin.IsOwn)

    /// The margins of these variables at the trend's present time.
    let marginsNow (trend: Trend) (names: string list) (margins: Margin[]) : Result<Margin[], VineError> =
        let elapsed, moved = trend.Now - trend.Fitted, Array.copy margins

        for name, slope, margin in trend.Slopes do
            moved[List.findIndex ((=) name) names] <-
                if elapsed = 0.0 then
                    margin
                else
                    affine (slope.Factor elapsed) (slope.Shift elapsed) margin

        require
            (Double.IsFinite elapsed
             && trend.Slopes
                |> List.forall (fun (_, slope, _) ->
                    abs (slope.Rate * elapsed) < (if slope.IsRelative then 100.0 else infinity)))
            ErrorKind.InvalidOption
            (fun () -> $"the trend cannot be followed from {show trend.Fitted} to {show trend.Now}")
        |> Result.map (fun () -> moved)

    /// Each row's time. Dates count in years.
    let timesIn (column: string) (table: RawTable) : Result<float[], VineError> =
        match table.Times column with
        | None ->
            refuse
                ErrorKind.Mismatch
                $"the margins move with '{column}', so the table needs that column, of numbers or dates"
        | Some times ->
            table.Use(
                false,
                fun _ ->
                    CopulaData(Some [| column |], [| times |])
                    |> CopulaData.checkValues (Double.IsFinite >> not) (fun _ -> "has no time, which a trend needs")
            )
            |> Result.map (fun () -> times)

    /// The table as it would be after these times, one for each row.
    let moved (slopes: (string * Slope) list) (elapsed: float[]) (table: RawTable) : RawTable =
        let byName =
            Map [
                for name, slope in slopes do
                    for place in Option.toList (Names.tryFind table.Names name) -> table.Names[place], slope
            ]

        let move (name: string) (values: float[]) : float[] =
            byName.TryFind name |> Option.fold (fun own slope -> Array.map2 slope.Move elapsed own) values

        table
            .With(table.GivenNames, Array.map2 move (Array.ofList table.Names) table.Columns, table.AllLevels)
            .WithIntervals(table.Intervals |> Map.map (fun name own -> own.Map(move name)))

/// A table whose rows were moved from their own times to a model's.
[<Sealed>]
type internal Detrended private (slopes: (string * Slope) list, elapsed: float[], given: RawTable) =
    let slopeOf (name: string) : Slope option = slopes |> List.tryFind (fst >> (=) name) |> Option.map snd

    static member Of (trend: Trend option) (table: RawTable) : Result<Detrended, VineError> =
        match trend with
        | None -> Ok(Detrended([], [||], table))
        | Some own ->
            Trend.timesIn own.TimeColumn table
            |> Result.map (fun times ->
                Detrended(
                    [ for name, slope, _ in own.Slopes -> name, slope ],
                    times |> Array.map (fun time -> time - own.Now),
                    table
                ))

    member val Table: RawTable = if slopes.IsEmpty then given else Trend.moved slopes (Array.map (~-) elapsed) given

    /// A variable's values, back at their rows' times.
    member _.Back (name: string) (values: float[]) : float[] =
        slopeOf name |> Option.fold (fun own slope -> Array.map2 slope.Move elapsed own) values

    /// The same for a table whose gaps were filled. The values that were given keep their bits.
    member _.Restored(filled: RawTable) : RawTable =
        let back = Trend.moved slopes elapsed (filled.WithIntervals Map.empty)

        let column (place: int) (values: float[]) : float[] =
            Array.tryItem place given.Columns
            |> Option.fold (Array.map2 (fun fill x -> if Double.IsNaN x then fill else x)) values

        if slopes.IsEmpty then
            filled
        else
            filled.With(filled.GivenNames, Array.mapi column back.Columns, filled.AllLevels)

    /// The log densities of a variable's moved values, as those of the values that were given. A 0 does not stretch.
    member _.LogDensities (name: string) (values: float[]) (logs: float[]) : float[] =
        match slopeOf name with
        | Some slope when slope.IsRelative ->
            Array.map3 (fun x time own -> if abs x > 0.0 then own - slope.Rate * time else own) values elapsed logs
        | _ -> logs

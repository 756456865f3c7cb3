namespace VineFunctional.Core

open System

/// A variable's distribution function, as straight lines between points. Neither the logits nor the levels fall.
[<NoEquality; NoComparison>]
type internal Marginal = { Logits: float[]; Levels: float[] }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Marginal =
    let private read (xs: float[]) (ys: float[]) (x: float) : float =
        match Array.BinarySearch(xs, x) with
        | found when found >= 0 -> ys[found]
        | found when ~~~found = 0 -> ys[0]
        | found when ~~~found = xs.Length -> Array.last ys
        | found ->
            let right = ~~~found
            ys[right - 1] + (ys[right] - ys[right - 1]) * ((x - xs[right - 1]) / (xs[right] - xs[right - 1]))

    let level (marginal: Marginal) (logit: float) : float = read marginal.Logits marginal.Levels logit

    let quantile (marginal: Marginal) (level: float) : float = read marginal.Levels marginal.Logits level

    /// The mixture of some distributions, with these chances.
    let mix (parts: (float * Marginal)[]) : Marginal =
        match parts with
        | [| _, only |] -> only
        | _ ->
            let all = parts |> Array.collect (fun (_, part) -> part.Logits) |> Array.sort

            let logits =
                Array.init (min all.Length 4096) (fun place ->
                    all[int (int64 place * int64 (all.Length - 1) / int64 (min all.Length 4096 - 1))])

            {
                Logits = logits
                Levels =
                    logits
                    |> Array.map (fun logit -> parts |> Array.sumBy (fun (chance, part) -> chance * level part logit))
            }

/// Draws of some variables, which belong together place by place.
[<NoEquality; NoComparison>]
type internal Draws = {
    /// By variable.
    Logits: float[][]
    /// How many independent draws they are worth, if they were resampled.
    Effective: float option
}

/// The integral over one group of a route, and with it the distribution of the group's members.
[<NoEquality; NoComparison>]
type internal Integral = {
    LogValue: float
    /// An estimate of the error of `LogValue`.
    Error: float
    /// The effective sample size behind `Marginal`. It is infinite for a grid.
    Effective: float
    /// The number of points at which the integrand was evaluated.
    Points: int
    /// Of the member at this place.
    Marginal: int -> Marginal
    /// One draw of the members for each of these uniforms. The stream gives any further random numbers.
    Draw: RandomStream -> float[] -> Draws
    /// The same from more points, if memory allows it.
    Refine: (Execution -> Integral) option
}

/// One group with its facts: what an integral is taken of.
[<NoEquality; NoComparison>]
type internal Integrand = {
    Route: Route
    Facts: Fact[]
    Group: Group
} with

    /// ln of the integrand in some rows. `place walk index` gives the walk the member at that index, and returns a
    /// term to add.
    member this.Weigh(rows: int, place: Walk -> int -> Lanes) : Lanes =
        Route.weigh this.Route this.Facts (Array.get this.Facts >> Fact.cell) this.Group rows (fun walk variable ->
            this.Group.Members |> Array.tryFindIndex ((=) variable) |> Option.map (place walk))

/// The nonparametric copula, whose density is given on a square grid, and so is bounded:
///
///     c(u, v)  = the bilinear interpolation of the four knots around (u, v)
///     h(v | u) = the integral of c(u, t) over t < v, divided by that over all t
///     C(u, v)  = the integral of h(v | s) over s < u, with h interpolated linearly between the knots of s
///
/// For precision, the odds of h are the odds of v times the ratio of the mean densities below and above v.
/// Its parameters are the effective degrees of freedom, and then the density at the knots, with u running fastest.
module internal VineFunctional.Core.Tll

open System

let sizeOf (parameters: float[]) : int = int (sqrt (float (max 0 (parameters.Length - 1))))

/// The parameters of the copula of (v, u).
let transposed (parameters: float[]) : float[] =
    let size = sizeOf parameters

    let turned = Array.copy parameters

    for i in 0 .. size - 1 do
        for j in 0 .. size - 1 do
            turned[1 + i + size * j] <- parameters[1 + j + size * i]

    turned

/// The parameters of the copula of (1 - u, 1 - v).
let reflected (parameters: float[]) : float[] = Array.append [| parameters[0] |] (Array.rev parameters[1..])

/// Why some numbers are no such copula. vinecopulib's grids have margins that are only roughly uniform, and after a fit
/// to few rows their outermost lines may be all but empty.
let complaints (parameters: float[]) : string seq =
    let size = sizeOf parameters

    seq {
        if size < 3 || parameters.Length <> 1 + size * size then
            $"tll takes its degrees of freedom and then a square grid of at least 3 by 3 densities, not {parameters.Length} numbers"
        else
            for value in parameters do
                if not (Double.IsFinite value && value >= 0.0) then
                    $"tll's degrees of freedom and densities must be finite and at least 0, not {show value}"

            let weights = GridKnots(size).Weights

            for grid in [ parameters; transposed parameters ] do
                let astray =
                    Array.chunkBySize size grid[1..]
                    |> Array.map (Array.map2 (*) weights >> Array.sum)
                    |> Array.zip weights
                    |> Array.filter (fun (_, mass) -> not (mass > 0.5 && mass < 2.0))

                if astray |> Array.sumBy (fun (weight, mass) -> weight * max 1.0 mass) > 0.02 then
                    $"tll's grid is no copula density: one of its lines integrates to {show (snd (Array.max astray))}, not 1"
    }

let private formulas (parameters: float[]) : unit -> Formulas =
    let knots = GridKnots.OfSize(sizeOf parameters)
    let grid = DensityGrid(knots, parameters[1..])

    /// Looks up each row, from the place of u, and v with its complement.
    let inline gather (u: Prob) (v: Prob) (at: Place -> float -> float -> float) : Lanes =
        let u0, u1, v0, v1 = u.Value, u.Complement.Value, v.Value, v.Complement.Value

        Strip.init (Loop.jointCount u0.Count v0.Count) (fun row ->
            at (knots.Locate(Strip.item row u0, Strip.item row u1)) (Strip.item row v0) (Strip.item row v1))

    let made = {
        LogDensity = fun u v -> log (gather u v (fun at v0 v1 -> grid.Density(at, knots.Locate(v0, v1))))
        H =
            fun u v ->
                Prob.ofLogit (v.Logit + log (gather u v (fun at v0 v1 -> grid.OddsOfH(at, knots.Locate(v0, v1)))))
        InverseH =
            fun u w -> Prob.ofLogit (w.Logit + log (gather u w (fun at w0 w1 -> grid.OddsOfQuantile(at, w0, w1))))
        RoughCdf = None
        Cdf =
            fun u v ->
                let value = gather u v (fun at v0 v1 -> grid.Cdf(at, knots.Locate(v0, v1)))
                Prob.ofUniform (smaller (smaller u.Value v.Value) value)
    }

    fun () -> made

/// 4 E[C] - 1. In a cell, C times the density is cubic in each argument, so two Gauss points are exact.
let private tau (parameters: float[]) : float =
    let knots = GridKnots.OfSize(sizeOf parameters)
    let grid = DensityGrid(knots, parameters[1..])

    let nodes = [|
        for knot, width in Array.indexed knots.Widths do
            for share in [ 0.5 - sqrt (1.0 / 12.0); 0.5 + sqrt (1.0 / 12.0) ] do
                0.5 * width, { Knot = knot; Past = share * width; Short = (1.0 - share) * width }
    |]

    let along (weight: float, u: Place) : float =
        weight * (nodes |> Array.sumBy (fun (other, v) -> other * grid.Cdf(u, v) * grid.Density(u, v)))

    4.0 * Array.sumBy along nodes - 1.0

let definition: Definition = {
    Name = "tll"
    Parameters = [ atLeast 0.0 "degrees"; atLeast 0.0 "densities" ]
    Rotates = false
    Formulas = formulas
    Tau = tau
    WithTau = fun _ _ -> None
    Tails = fun _ -> diagonalTails 0.0 0.0
    Reduces = fun _ -> None
    Searches = fun _ _ -> [ Axis.search [] ]
    ByTau = None
    Vinecopulib = Peer.vinecopulib "TLL" []
    VineCopula = Some { Codes = []; Otherwise = "it has no nonparametric family" }
    Special = {
        Special.none with
            Exchanged = Some transposed
            Reflected = reflected
            Count = fun p -> p[0]
            Complaints = Some complaints
    }
}

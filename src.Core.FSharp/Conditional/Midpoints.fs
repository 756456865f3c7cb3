/// Integrates over one variable, by the midpoint rule on a grid that closes in on its mass.
module internal VineFunctional.Core.Midpoints

open System

/// A normal score of 60, which is beyond any probability that a double holds.
let private reach: float = Math.Asinh 60.0

/// Pieces with less than this of the largest one's mass, on the log scale, are not divided again.
[<Literal>]
let private Faint = -32.0

let private scoresAt (t: Lanes) : Lanes = 0.5 * (expm1 t - expm1 -t)

let private placesOf (logits: float[]) : float[] =
    logits
    |> Array.map (fun logit -> Math.Clamp(logit, -1e4, 1e4))
    |> Strip.convert (fun logit -> (Prob.ofLogit logit).Normal)
    |> Array.map (fun z -> Math.Clamp(Math.Asinh z, -reach, reach))

let private weighed (integrand: Integrand) (pieces: Piece[]) : Piece[] =
    let variable, logMasses = integrand.Group.Members[0], Array.zeroCreate pieces.Length

    Strip.iter 0 pieces.Length (fun start count ->
        let column (valueOf: Piece -> float) : Lanes = Strip.init count (fun row -> valueOf pieces[start + row])
        let low, high = column _.Low, column _.High

        integrand.Weigh(
            count,
            fun walk _ ->
                let z = scoresAt (0.5 * (low + high))
                let logLength = log (high - low) + 0.5 * (log1p (z * z) - z * z - log Math.Tau)

                if (Route.atomsOf integrand.Route variable).IsNone then
                    walk.Observe(variable, { Upper = Prob.ofNormal z; Lower = None }, true)
                    logLength
                else
                    let isAtom = column (fun piece -> if piece.IsAtom then 1.0 else 0.0)
                    let side (t: Lanes) : Prob = Prob.ofLogit (Prob.ofNormal (ifAbove isAtom 0.5 (scoresAt t) z)).Logit
                    let cell = { Upper = side high; Lower = Some(side low) }
                    walk.Observe(variable, cell, true)
                    ifAbove isAtom 0.5 (Route.logWidth cell) logLength
        )
        |> Strip.store logMasses start count)

    Array.map2 (fun piece logMass -> { piece with LogMass = logMass }) pieces logMasses

let private divided (parts: int) (piece: Piece) : Piece[] =
    let at (part: int) : float =
        if part = parts then
            piece.High
        else
            piece.Low + (piece.High - piece.Low) * float part / float parts

    Array.init parts (fun part -> { piece with Low = at part; High = at (part + 1) })

/// The atoms within the variable's range, and even pieces of what they leave.
let private firstPieces (integrand: Integrand) : Piece[] =
    let variable = integrand.Group.Members[0]
    let low, high = Fact.bounds integrand.Facts[variable]
    let ends = placesOf [| low; high |]

    let atoms =
        match Route.atomsOf integrand.Route variable with
        | Some atoms ->
            Array.zip (placesOf (Array.map Fact.logit atoms.Lows)) (placesOf (Array.map Fact.logit atoms.Highs))
        | None -> [||]
        |> Array.filter (fun (low, high) -> 0.5 * (low + high) > ends[0] && 0.5 * (low + high) < ends[1])

    [| ends[0]; yield! atoms |> Array.collect (fun (low, high) -> [| low; high |]); ends[1] |]
    |> Array.pairwise
    |> Array.mapi (fun index (low, high) -> { Low = low; High = high; IsAtom = index % 2 = 1; LogMass = nan })
    |> Array.filter (fun piece -> piece.High - piece.Low > (if atoms.Length = 0 then 0.0 else 1e-13))
    |> Array.collect (fun piece ->
        divided
            (if piece.IsAtom then
                 1
             else
                 int (ceil (64.0 * (piece.High - piece.Low) / (ends[1] - ends[0]))))
            piece)

/// Marks the pieces that have mass or are a local peak, which may hide a narrow spike, and their neighbours.
let private alive (pieces: Piece[]) : bool[] =
    let largest = pieces |> Array.fold (fun most piece -> max most piece.LogMass) -infinity

    let massAt (place: int) : float =
        if place < 0 || place >= pieces.Length then -infinity else pieces[place].LogMass

    let matters (place: int) : bool =
        let mass, beside = massAt place, [| massAt (place - 1); massAt (place + 1) |]
        // A parabola through three points rises above the middle one by at most an eighth of the larger drop.
        mass > largest + Faint
        || (mass > Array.max beside
            && mass + (mass - Array.min beside) / 8.0 > largest + Faint
            && Array.min beside > -infinity)

    let marks = Array.init pieces.Length matters

    pieces
    |> Array.mapi (fun place piece ->
        not piece.IsAtom
        && (marks[place] || marks[max 0 (place - 1)] || marks[min (pieces.Length - 1) (place + 1)]))

let private logTotal (pieces: Piece[]) : float = Posterior.logSum (Array.map _.LogMass pieces)

let private marginalOf (ends: float[]) (levels: float[]) : Marginal = {
    Logits = ends |> Strip.convert (fun t -> (Prob.ofNormal (scoresAt t)).Logit)
    Levels = levels
}

let private integralOf
    (logValue: float, error: float, points: int)
    (marginal: Lazy<Marginal>)
    (refine: (Execution -> Integral) option)
    : Integral = {
    LogValue = logValue
    Error = error
    Effective = infinity
    Points = points
    Marginal = fun _ -> marginal.Value
    Draw = fun _ uniforms -> { Logits = [| Array.map (Marginal.quantile marginal.Value) uniforms |]; Effective = None }
    Refine = refine
}

/// Divides the pieces that are alive, into at least about `count` in all.
let rec private refined (integrand: Integrand) (count: int) (points: int) (coarse: Piece[]) : Integral =
    let marks = alive coarse
    let living = marks |> Array.sumBy (fun mark -> if mark then 1 else 0)
    let parts = max 2 (count / max 1 living)

    let fresh =
        Array.zip marks coarse
        |> Array.collect (fun (mark, piece) -> if mark then divided parts piece else [||])

    let pieces =
        Array.zip marks coarse
        |> Array.choose (fun (mark, piece) -> if mark then None else Some piece)
        |> Array.append (weighed integrand fresh)
        |> Array.sortBy _.Low

    let logValue = logTotal pieces
    let shares = pieces |> Array.map (fun piece -> exp (piece.LogMass - logValue))

    let largest =
        Array.fold2 (fun most piece share -> if piece.IsAtom then most else max most share) 0.0 pieces shares

    // The mass is in a few pieces, so the grid has not yet resolved it.
    if largest > 16.0 / float count && points < 20 * count then
        refined integrand count (points + fresh.Length) pieces
    else
        let error =
            if logValue = -infinity then
                0.0
            else
                abs (logValue - logTotal coarse) / float (parts * parts - 1) * (if parts = 2 then 1.0 else 3.0)

        integralOf
            (logValue, error, points + fresh.Length)
            (lazy (marginalOf [| pieces[0].Low; yield! Array.map _.High pieces |] (Array.scan (+) 0.0 shares)))
            (if living > 0 && fresh.Length < 100_000 then
                 Some(fun _ -> refined integrand (2 * fresh.Length) (points + fresh.Length) pieces)
             else
                 None)

/// A grid with this many points gives quantiles and draws to about 1e-4 of their spread.
[<Literal>]
let private Fine = 900

/// Divides pieces into three, of which the middle one is known, until a curve through them can stand for the fine grid.
/// A density that is too rough for that is evaluated on the grid.
let rec private interpolated (integrand: Integrand) (round: int) (pieces: Piece[]) : Integral =
    if round > 16 || pieces.Length > Fine || not (Double.IsFinite(logTotal pieces)) then
        refined integrand Fine pieces.Length pieces
    else
        let curve = PieceCurve pieces
        let marks = curve.Coarse
        let thirds = Array.map2 (fun mark piece -> if mark then divided 3 piece else [| piece |]) marks pieces

        match thirds |> Array.collect (fun own -> if own.Length = 3 then [| own[0]; own[2] |] else [||]) with
        | [||] ->
            let logValue, ends, levels = curve.Integrate Fine
            let isExact = pieces |> Array.forall _.IsAtom

            integralOf
                (logValue, (if isExact then 0.0 else curve.Error), pieces.Length)
                (lazy (marginalOf ends levels))
                (if isExact then None else Some(fun _ -> refined integrand Fine pieces.Length pieces))
        | outer ->
            let found = weighed integrand outer

            thirds
            |> Array.mapFold
                (fun next own ->
                    if own.Length = 3 then
                        [| found[next]; { own[1] with LogMass = own[1].LogMass - log 3.0 }; found[next + 1] |],
                        next + 2
                    else
                        own, next)
                0
            |> fst
            |> Array.concat
            |> interpolated integrand (round + 1)

/// `isWanted` asks for a grid that is fine enough for quantiles and draws.
let integrate (isWanted: bool) (integrand: Integrand) : Integral =
    let pieces = weighed integrand (firstPieces integrand)

    if isWanted then
        interpolated integrand 0 pieces
    else
        refined integrand 96 pieces.Length pieces

namespace VineFunctional.Core

/// The log-likelihood of t pairs on strips of (rows, u, v, weights). The quantiles are its costly part, and a search
/// comes back to the same few nu, so it keeps those of the last three. It lives in the scope that creates it.
[<Sealed>]
type internal StudentLikelihood(strips: struct (int * Cell * Cell * Lanes option)[]) =
    /// Every search starts at the same nu. A race can only build the same table twice.
    static let scales: StudentScale option[] = Array.create 509 None

    static let scaleOf (nu: float) : StudentScale =
        let place = int (System.BitConverter.DoubleToUInt64Bits nu % uint64 scales.Length)

        match scales[place] with
        | Some known when known.Degrees = nu -> known
        | _ ->
            let scale = StudentScale nu
            scales[place] <- Some scale
            scale

    let degrees = Array.create 3 nan
    let ofMargins = Array.zeroCreate<float> degrees.Length
    let mutable oldest = 0

    let room: Student.Margins[][] =
        degrees
        |> Array.map (fun _ ->
            strips
            |> Array.map (fun struct (count, _, _, _) -> {
                First = Loop.reserve count
                Second = Loop.reserve count
                Excess = Loop.reserve count
            }))

    let kept = Array.map Array.copy room

    let sumOf (logDensity: int -> Prob -> Prob -> Lanes) : float =
        let mutable total = 0.0

        for index in 0 .. strips.Length - 1 do
            let struct (count, u, v, weights) = strips[index]

            total <-
                total
                + Strip.scoped (fun () ->
                    Strip.sum count (weights |> Option.fold (*) (logDensity index u.Upper v.Upper)))

        total

    let keep (scale: StudentScale) : int =
        let slot = oldest
        oldest <- (oldest + 1) % degrees.Length
        degrees[slot] <- scale.Degrees

        let copied (target: Lanes) (source: Lanes) : Lanes =
            let own = Lanes(target.Address, source.Count)
            Strip.assign own source
            own

        ofMargins[slot] <-
            sumOf (fun index u v ->
                let struct (at, logDensity) = Student.margins scale u v
                let free = room[slot][index]

                kept[slot][index] <- {
                    First = copied free.First at.First
                    Second = copied free.Second at.Second
                    Excess = copied free.Excess at.Excess
                }

                logDensity)

        slot

    member _.At(rho: float, nu: float) : float =
        let scale = scaleOf nu
        let slot = Array.tryFindIndex ((=) nu) degrees |> Option.defaultWith (fun () -> keep scale)

        ofMargins[slot]
        + sumOf (fun index _ _ -> Student.logDensityOfRho scale (constant rho) (kept[slot][index]))

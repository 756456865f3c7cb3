/// Adaptive quadrature of several positive functions at once, from a lower end up to each of several stops.
module internal VineFunctional.Core.RunningIntegral

let private fine: Lazy<Rule> = lazy (Quadrature.legendre 12)
let private coarse: Lazy<Rule> = lazy (Quadrature.legendre 8)

[<NoEquality; NoComparison>]
type private Panel = { Lower: float; Upper: float; Fine: float[]; Coarse: float[] }

let private integrate (integrands: Lanes -> Lanes[]) (spans: (float * float)[]) : Panel[] =
    let nodes = Array.append fine.Value.Nodes coarse.Value.Nodes

    spans
    |> Array.chunkBySize (Strip.Rows / nodes.Length)
    |> Array.collect (fun chunk ->
        Strip.scoped (fun () ->
            let points =
                Strip.init (chunk.Length * nodes.Length) (fun row ->
                    let lower, upper = chunk[row / nodes.Length]
                    lower + (upper - lower) * nodes[row % nodes.Length])

            let heights = integrands points |> Array.map Strip.toArray

            chunk
            |> Array.mapi (fun index (lower, upper) ->
                let apply (rule: Rule) (offset: int) (height: float[]) : float =
                    let mutable total = 0.0

                    for node in 0 .. rule.Weights.Length - 1 do
                        total <- total + rule.Weights[node] * height[index * nodes.Length + offset + node]

                    (upper - lower) * total

                {
                    Lower = lower
                    Upper = upper
                    Fine = Array.map (apply fine.Value 0) heights
                    Coarse = Array.map (apply coarse.Value fine.Value.Nodes.Length) heights
                })))

/// The sums of the panels up to each stop.
let private running (stops: float[]) (value: Panel -> float[]) (panels: Panel[]) : float[][] =
    let mutable total = Array.zeroCreate<float> panels[0].Fine.Length
    let mutable next = 0

    [|
        for stop in stops do
            while next < panels.Length && panels[next].Upper <= stop do
                total <- Array.map2 (+) total (value panels[next])
                next <- next + 1

            total
    |]

/// For each of the rising `stops`, the integrals from the least of `breaks`. Panels start between the breaks, and are
/// halved until each integral is good to `tolerance` of itself plus `floors stop`, or a limit is met.
let upTo
    (tolerance: float)
    (floors: int -> float[])
    (integrands: Lanes -> Lanes[])
    (breaks: float seq)
    (stops: float[])
    : Checked<float[]>[] =
    let rec refine (panels: Panel[]) (roundsLeft: int) : Panel[] =
        let allowed =
            running stops _.Fine panels
            |> Array.mapi (fun stop -> Array.map2 (fun floor total -> floor + tolerance * total) (floors stop))

        let isSettled (panel: Panel) : bool =
            let limits = allowed[Array.findIndex (fun stop -> panel.Upper <= stop) stops]

            Array.map2 (-) panel.Fine panel.Coarse
            |> Array.forall2 (fun limit gap -> not (abs gap > limit)) limits

        match Array.partition isSettled panels with
        | _, [||] -> panels
        | _ when roundsLeft = 0 || panels.Length > 2000 + stops.Length -> panels
        | settled, rough ->
            let halves = [|
                for panel in rough do
                    let middle = 0.5 * (panel.Lower + panel.Upper)
                    panel.Lower, middle
                    middle, panel.Upper
            |]

            refine (Array.append settled (integrate integrands halves) |> Array.sortBy _.Lower) (roundsLeft - 1)

    let edges = breaks |> Seq.filter (fun x -> x < Array.last stops) |> Seq.append stops |> Seq.distinct |> Seq.sort
    let panels = refine (integrate integrands (Seq.pairwise edges |> Seq.toArray)) 30

    (running stops _.Fine panels, running stops _.Coarse panels)
    ||> Array.map2 (fun best check -> { Best = best; Checks = [| check |] })

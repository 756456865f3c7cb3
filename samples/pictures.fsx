// Draws the tutorial's plots into docs/pictures, from the simulated storms and the library's own numbers.
// dotnet fsi samples/pictures.fsx
#load "load.fsx"

open System.IO
open MathNet.Numerics.Distributions
open VineFunctional.Core
open Load

/// An axis runs from `Low` to `High`.
type Axis = { Name: string; Low: float; High: float; Ticks: float list }

/// What a panel shows, given the place on the page of each point.
type Mark = (float * float -> string) -> string

let side, pitch = 200.0, 270.0
let blue, red, grey = "#2166ac", "#c0392b", "#555"

let path (style: string) (outline: string) : string = $"""<path d="{outline}" fill="none" {style}/>"""

let dots (colour: string) (size: float) (points: (float * float) seq) : Mark =
    fun place ->
        String.concat "" [ for point in points -> $"M{place point}h0" ]
        |> path $"""stroke="{colour}" stroke-width="{size}" stroke-linecap="round" """

let line (colour: string) (points: (float * float) seq) : Mark =
    fun place -> path $"""stroke="{colour}" stroke-width="2" """ ("M" + String.concat "L" (Seq.map place points))

let label (colour: string) (point: float * float) (words: string) : Mark =
    fun place -> $"""<text transform="translate({place point})" fill="{colour}">{words}</text>"""

let panel (title: string) (across: Axis) (up: Axis) (marks: Mark list) : string =
    let along (axis: Axis) (value: float) : float = side * (value - axis.Low) / (axis.High - axis.Low)
    let place (x: float, y: float) : string = $"%.1f{along across x} %.1f{side - along up y}"

    String.concat "\n" [
        $"""<rect width="{side}" height="{side}" fill="none" stroke="#bbb"/>"""
        $"""<text x="{side / 2.0}" y="-10" font-weight="bold">{title}</text>"""
        $"""<text x="{side / 2.0}" y="{side + 34.0}">{across.Name}</text>"""
        $"""<text transform="translate(-34 {side / 2.0}) rotate(-90)">{up.Name}</text>"""
        for tick in across.Ticks do
            $"""<text x="%.0f{along across tick}" y="{side + 16.0}" fill="{grey}">{tick}</text>"""
        for tick in up.Ticks do
            $"""<text x="-5" y="%.0f{side + 4.0 - along up tick}" text-anchor="end" fill="{grey}">{tick}</text>"""
        for mark in marks do
            mark place
    ]

let save (name: string) (panels: string list) : unit =
    let size = $"""width="{pitch * float panels.Length + 10.0}" height="275" """
    let font = """font-family="sans-serif" font-size="12" text-anchor="middle" """

    File.WriteAllLines(
        Path.Combine(__SOURCE_DIRECTORY__, "..", "docs", "pictures", $"tutorial-{name}.svg"),
        [
            $"""<svg xmlns="http://www.w3.org/2000/svg" {size}{font}>"""
            $"""<rect {size}fill="white"/>"""
            for index, content in List.indexed panels do
                $"""<g transform="translate({55.0 + pitch * float index} 30)">{content}</g>"""
            "</svg>"
        ]
    )

let draws (rows: int) (vine: Vine) : CopulaData =
    Simulation.sample run { Simulation.defaults with Sampler = Sampler.Sobol } rows vine |> ok

let ofPair (family: Family) (tau: float) : Vine =
    // The t copula has 3 degrees of freedom.
    let pair =
        if family = Family.Student then
            PairCopula.create family Rotation.None [ sin (System.Math.PI * tau / 2.0); 3.0 ]
        else
            PairCopula.ofTau family Rotation.None tau

    Vine.create (Structure.dVine [ 0; 1 ] |> ok) (fun _ -> ok pair)

let pointsOf (first: int) (second: int) (data: CopulaData) : (float * float)[] =
    Array.zip (data.Column first) (data.Column second)

let names, columns = readTable (Path.Combine(__SOURCE_DIRECTORY__, "simulated-storms.csv"))
let ranks = Ranks.ofValues names columns |> ok
let fitted = (Fit.vine run { FitOptions.defaults with Criterion = Criterion.Bic } ranks |> ok).Vine
let waves, surge = 2, 3
let share (name: string) : Axis = { Name = name; Low = 0.0; High = 1.0; Ticks = [ 0.0; 0.5; 1.0 ] }
let bothAbove (level: float) (u: float, v: float) : bool = u > level && v > level

let score (name: string) : Axis = { Name = name; Low = -4.0; High = 4.0; Ticks = [ -3; 0; 3 ] }
let normalScores (u: float, v: float) : float * float = Normal.InvCDF(0.0, 1.0, u), Normal.InvCDF(0.0, 1.0, v)

save "copula" [
    let levels = pointsOf waves surge ranks
    let height = { Name = "waves, m"; Low = 0.0; High = 12.0; Ticks = [ 0; 4; 8; 12 ] }
    let rise = { Name = "surge, m"; Low = 0.0; High = 3.0; Ticks = [ 0; 1; 2; 3 ] }

    // The storms that are among the highest 5% in both are red.
    let marks (points: (float * float)[]) : Mark list =
        let extreme, others = Array.zip levels points |> Array.partition (fst >> bothAbove 0.95)
        [ dots blue 2.2 (Seq.map snd others); dots red 3.5 (Seq.map snd extreme) ]

    panel "The data" height rise (marks (Array.zip columns[waves] columns[surge]))
    panel "On the copula scale" (share "waves") (share "surge") (marks levels)
    panel "As normal scores" (score "waves") (score "surge") (marks (Array.map normalScores levels))
]

save "pairs" [
    for title, family in
        [
            "Gaussian: neither tail", Family.Gaussian
            "Clayton: lows together", Family.Clayton
            "Gumbel: highs together", Family.Gumbel
            "t: both tails", Family.Student
        ] do
        let points = ofPair family 0.5 |> draws 1024 |> pointsOf 0 1
        panel title (score "first") (score "second") [ dots blue 2.5 (Array.map normalScores points) ]
]

/// At each level, the share of the rows with waves above it whose surge is above it too.
let together (levels: float list) (data: CopulaData) : (float * float) list =
    let points = pointsOf waves surge data

    [
        for level in levels do
            let high = points |> Array.filter (fun (u, _) -> u > level)
            level, high |> Array.averageBy (fun point -> if bothAbove level point then 1.0 else 0.0)
    ]

save "check" [
    let curve (vine: Vine) : (float * float) list = draws 524_288 vine |> together [ 0.5..0.01..0.991 ]
    let level = { Name = "level, as a rank"; Low = 0.5; High = 1.0; Ticks = [ 0.5; 0.75; 1.0 ] }

    panel "High surge, given high waves" level (share "share of storms") [
        line red (curve (Vine.matchedGaussian fitted))
        line blue (curve fitted)
        dots "black" 5.0 (together [ 0.52; 0.6; 0.7; 0.8; 0.85; 0.9; 0.95; 0.98 ] ranks)
        label "black" (0.62, 0.82) "the data"
        label blue (0.9, 0.74) "the vine"
        label red (0.85, 0.33) "Gaussian"
    ]

    let residuals = Evaluation.rosenblatt run fitted ranks |> ok |> pointsOf waves surge
    panel "Residuals of the vine" (share "waves") (share "surge") [ dots blue 2.2 residuals ]
]

// The pruning study of Killiches (2017), section 5.5: how far do estimates move when subjects drop out?
// dotnet fsi samples/pruning.fsx [data sets, 1000 by default] [5 or 10 visits]
#load "load.fsx"

open MathNet.Numerics.Distributions
open VineFunctional.Core
open Load

let repetitions = countArgument 1000

/// Table 5.2: the share of subjects who have at most 2 visits, at most 3, and so on.
let shares =
    if Array.tryItem 2 fsi.CommandLineArgs = Some "10" then
        [ 0.1; 0.2; 0.3; 0.4; 0.5; 0.55; 0.6; 0.65 ]
    else
        [ 0.2; 0.4; 0.55 ]

let visits = shares.Length + 2
let path = Structure.dVine [ 0 .. visits - 1 ] |> ok

/// A pair with this tau from a random family and rotation. Its other parameters are drawn until the tau is in reach.
let rec randomPair (random: System.Random) (tau: float) : PairCopula =
    let family = List.tail Family.parametric |> List.randomChoiceWith random
    let between (low: float) (high: float) : float = low + (high - low) * random.NextDouble()

    let rotation =
        if not (Family.rotates family) then Rotation.None
        elif tau >= 0.0 then List.randomChoiceWith random [ Rotation.None; Rotation.By180 ]
        else List.randomChoiceWith random [ Rotation.By90; Rotation.By270 ]

    let reach = 1.0 / (1.0 - abs tau)

    let parameters =
        match family with
        | Family.Gaussian -> [ 0.0 ]
        | Family.Student -> [ 0.0; between 3.0 15.0 ]
        | Family.BB1
        | Family.BB6 -> [ 1.0; between 1.0 reach ]
        | Family.BB7 -> [ between 1.0 reach; 1.0 ]
        | Family.BB8 -> [ 2.0; between 0.5 1.0 ]
        | Family.Tawn -> List.randomShuffleWith random [ between (0.5 + 0.5 * abs tau) 1.0; 1.0 ] @ [ 2.0 ]
        | _ -> [ 1.0 ]

    PairCopula.create family rotation parameters
    |> Result.bind (PairCopula.withTau tau)
    |> Result.defaultWith (fun _ -> randomPair random tau)

/// The margins are known, and AIC chooses among all parametric families.
let options: RepeatedOptions = {
    RepeatedOptions.defaults with
        Pairs = FitOptions.defaults
        Margins =
            ResponseMargins.Custom {
                Cdf = fun _ _ y -> Normal.CDF(0.0, 1.0, y)
                Quantile = fun _ _ u -> Normal.InvCDF(0.0, 1.0, u)
                LogDensity = fun _ _ y -> Normal.PDFLn(0.0, 1.0, y)
                ParameterCount = 0
            }
}

/// For each pair, the absolute change in tau and in the lower and upper tail dependence.
let changes (subjects: int) (repetition: int) : float[] list =
    let random, seed = System.Random repetition, int64 repetition
    let truth = ClassicCopulas.randomGaussian seed path |> Vine.mapPairs (PairCopula.tau >> randomPair random)
    let full = Simulation.sample run { Simulation.defaults with Seed = -1L - seed } subjects truth |> ok

    let lengths =
        Array.init subjects (fun _ -> random.NextDouble())
        |> Array.map (fun u -> 2 + List.length (List.filter (fun edge -> u >= edge) shares))

    let estimates (lengthOf: int -> int) : float[] list =
        let names, times, responses =
            List.unzip3 [
                for subject in 0 .. subjects - 1 do
                    for visit in 0 .. lengthOf subject - 1 ->
                        string subject, float visit, Normal.InvCDF(0.0, 1.0, full[subject, visit])
            ]

        let fit = RepeatedData.ofLong names times responses [] |> Result.bind (RepeatedFit.dVine run options) |> ok

        [
            for _, pair in Vine.edges fit.Model.Vines.Head do
                let tails = PairCopula.tailDependence pair
                [| pair.Tau; tails.Lower; tails.Upper |]
        ]

    List.map2 (Array.map2 (fun a b -> abs (a - b))) (estimates (fun _ -> visits)) (estimates (Array.get lengths))

printfn
    "| n | | %s | largest | mean |"
    (Structure.edges path
     |> List.map (fun edge -> $"{edge.First + 1},{edge.Second + 1}")
     |> String.concat " | ")

for subjects in [ 200; 2000 ] do
    let byPair = List.init repetitions (changes subjects) |> List.transpose

    for index, name in List.indexed [ "tau"; "lower tail"; "upper tail" ] do
        let means = byPair |> List.map (List.averageBy (Array.item index))
        let cells = [ for mean in means @ [ List.max means; List.average means ] -> $"%.3f{mean}" ]
        printfn "| %d | %s | %s |" subjects name (String.concat " | " cells)

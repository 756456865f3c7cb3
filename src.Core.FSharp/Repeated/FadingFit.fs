/// Chooses the families of a D-vine that fades with time, one for each tree.
module internal VineFunctional.Core.FadingFit

/// Later trees have partial correlations near 0 and cost more than all before.
[<Literal>]
let private MostTrees = 12

let private shapes (options: FitOptions) : PairCopula list = [
    for family in FitOptions.candidates options |> List.filter (fun family -> List.contains family Variation.families) do
        if family.IsStudent then
            for nu in [ 4.0; 10.0 ] do
                PairCopula(family, [| 0.5; nu |], Rotation.None)
        else
            for rotation in
                Rotation.None :: (if options.Rotations && Family.rotates family then [ Rotation.By180 ] else []) do
                certain (PairCopula.ofTau family rotation 0.5)
]

let check (options: FitOptions) : Result<unit, VineError> =
    require (not (shapes options).IsEmpty) ErrorKind.InvalidOption (fun () ->
        "a D-vine that fades needs one of the families " + Variation.familyNames "and")

let private treeCount (options: FitOptions) (study: Study) : int =
    List.min [ MostTrees; study.Layout.Visits - 1; defaultArg options.Truncation MostTrees ]

/// Gaussian pairs with middling correlations.
let start (options: FitOptions) (study: Study) : Fading = {
    Lasting = 0.3
    Passing = 0.5
    Range = 2.0 * study.Terms.Gap.Value
    Trees = Array.create (treeCount options study) (certain (PairCopula.ofTau Family.Gaussian Rotation.None 0.5))
}

/// The best family of each tree at these correlations, up to the first tree that gains nothing.
let choose (execution: Execution) (options: FitOptions) (study: Study) (logits: float[][]) (fading: Fading) : Fading =
    let trees, everyone = treeCount options study, Array.init study.Panel.Length id
    let taus = Chain.tausOf execution trees (Array.map (Panel.times study.Layout) study.Panel) fading

    let cost (chosen: PairCopula list) : float =
        let chain = Chain.ofTaus (Array.ofList chosen, taus) [||]
        let inputs = chain, logits, ChainLikelihood.gapsOf execution chain study.Panel logits
        let total = Array.sum (ChainLikelihood.run execution inputs (0, 0) None (fun _ own -> own.LogDensity) everyone)

        let penalty (tree: int) (shape: PairCopula) : float =
            PairSelection.score options tree (float everyone.Length) { Pair = shape; LogLikelihood = 0.0 }

        let plain = certain (PairCopula.ofTau Family.Gaussian Rotation.None 0.5)
        // The correlations are there in any case, so only a nu costs a parameter.
        List.sum (chosen |> List.mapi (fun tree shape -> penalty tree shape - penalty tree plain))
        - 2.0 * total

    let rec grow (chosen: PairCopula list) (reached: float) : PairCopula list =
        let longer, least =
            shapes options
            |> List.map (fun shape -> let own = chosen @ [ shape ] in own, cost own)
            |> List.minBy snd

        if not (least < reached - 0.1) then chosen
        elif longer.Length = trees then longer
        else grow longer least

    { fading with Trees = if trees = 0 then [||] else Array.ofList (grow [] infinity) }

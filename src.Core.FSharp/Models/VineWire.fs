/// Pairs, structures and vines as the bytes of a task.
module internal VineFunctional.Core.VineWire

let family: Codec<Family> = Wire.text |> Wire.convert Family.name (Family.parse >> Wire.valid)
let private rotation: Codec<Rotation> = Wire.int |> Wire.convert int enum

let private spline: Codec<Spline> =
    Wire.both (Wire.both (Wire.array Wire.int) Wire.int) Wire.floats
    |> Wire.convert
        (fun (term: Spline) -> (term.Variables, term.Intervals), term.Coefficients)
        (fun ((variables, intervals), coefficients) -> {
            Variables = variables
            Intervals = intervals
            Coefficients = coefficients
        })
    |> Wire.where (fun term ->
        require
            (Spline.isWhole term && Array.forall System.Double.IsFinite term.Coefficients)
            ErrorKind.InvalidFormat
            (fun () -> "a spline's coefficients do not fit its intervals"))

let private variation: Codec<Variation> = {
    Write =
        fun out varying ->
            (Wire.array spline).Write out varying.Terms
            out.Write varying.Squashed
            rotation.Write out varying.Positive
            rotation.Write out varying.Negative
            out.Write varying.Degrees
    Read =
        fun source -> {
            Terms = (Wire.array spline).Read source
            Squashed = source.ReadBoolean()
            Positive = rotation.Read source
            Negative = rotation.Read source
            Degrees = source.ReadDouble()
        }
}

let pair: Codec<PairCopula> =
    Wire.both (Wire.both family rotation) (Wire.both Wire.floats (Wire.option variation))
    |> Wire.convert
        (fun (pair: PairCopula) -> (pair.Family, pair.Rotation), (pair.Parameters, pair.Variation))
        (fun ((family, rotation), (parameters, varying)) ->
            (Wire.valid (PairCopula.create family rotation parameters)).WithVariation varying)

let private hasShape (dimension: int) (trees: 'T[][]) : bool =
    trees.Length < dimension
    && trees |> Array.indexed |> Array.forall (fun (tree, edges) -> edges.Length = dimension - 1 - tree)

let structure: Codec<Structure> =
    Wire.both (Wire.array Wire.int) (Wire.array (Wire.array Wire.int))
    |> Wire.convert (fun (structure: Structure) -> structure.Order, structure.Partners) (fun (order, partners) ->
        Wire.expect (hasShape order.Length partners) "a structure's trees have the wrong sizes"
        Wire.valid (Columns.create order partners))

let private ofParts (names: string[] option, (structure: Structure, pairs: PairCopula[][])) : Vine =
    Wire.expect
        (pairs.Length = structure.TreeCount && hasShape structure.Dimension pairs)
        "a vine's pairs do not fit its trees"

    for tree, edges in Array.indexed pairs do
        for column, pair in Array.indexed edges do
            for varying in Option.toList pair.Variation do
                NonSimplified.complaints pair.Family (Structure.edgeAt structure tree column).Given varying
                |> requireNone ErrorKind.InvalidFormat
                |> Wire.valid

    Vine(Wire.valid (Names.check structure.Dimension (defaultArg names [||])), structure, pairs)

let vine: Codec<Vine> =
    Wire.both (Wire.option (Wire.array Wire.text)) (Wire.both structure (Wire.array (Wire.array pair)))
    |> Wire.convert (fun (vine: Vine) -> vine.GivenNames, (vine.Structure, vine.Pairs)) ofParts

let mixture: Codec<Mixture> =
    Wire.array (Wire.both Wire.float vine)
    |> Wire.convert (fun (own: Mixture) -> Array.zip own.Weights own.Vines) (Mixture.create >> Wire.valid)

/// Any data, with its gaps, weights and discrete variables. Its names are left out.
let anyData: Codec<CopulaData> =
    let limits, weights = Wire.array (Wire.option Wire.floats), Wire.option Wire.floats

    let ofParts (columns: float[][], (limits: float[] option[], weights: float[] option)) : CopulaData =
        let withLimits (data: CopulaData) (variable: int, own: float[] option) : CopulaData =
            own |> Option.fold (fun _ given -> Wire.valid (CopulaData.withLimits (<=) variable given data)) data

        let data = Array.indexed limits |> Array.fold withLimits (Wire.valid (CopulaData.ofUniform [] columns))
        // The weights are checked, but not scaled a second time.
        weights |> Option.iter (CopulaData.counted data.Rows >> Wire.valid >> ignore)
        CopulaData(None, data.Columns, data.GivenLimits, weights)

    Wire.both (Wire.array Wire.floats) (Wire.both limits weights)
    |> Wire.convert (fun (data: CopulaData) -> data.Columns, (data.GivenLimits, data.GivenWeights)) ofParts

/// Complete, unweighted columns of continuous variables. Their names are left out.
let data: Codec<CopulaData> =
    Wire.array Wire.floats
    |> Wire.convert (fun (data: CopulaData) -> data.Columns) (CopulaData.ofUniform [] >> Wire.valid)

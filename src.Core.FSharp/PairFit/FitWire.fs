/// A fit's options and results as the bytes of a task.
module internal VineFunctional.Core.FitWire

open System.IO

let private shape: Codec<Shape> = {
    Write =
        fun out shape ->
            match shape with
            | Shape.RVine -> out.Write 0
            | Shape.CVine -> out.Write 1
            | Shape.DVine -> out.Write 2
            | Shape.RVineAround inner -> (Wire.both Wire.int (Wire.list Wire.int)).Write out (3, inner)
            | Shape.Given structure -> (Wire.both Wire.int VineWire.structure).Write out (4, structure)
    Read =
        fun source ->
            match source.ReadInt32() with
            | 0 -> Shape.RVine
            | 1 -> Shape.CVine
            | 2 -> Shape.DVine
            | 3 -> Shape.RVineAround((Wire.list Wire.int).Read source)
            | 4 -> Shape.Given(VineWire.structure.Read source)
            | other -> raise (InvalidDataException $"there is no shape {other}")
}

let private estimator: Codec<Estimator> = Wire.choice [ Estimator.MaximumLikelihood; Estimator.TauInversion ]

let private edgeWeight: Codec<EdgeWeight> =
    Wire.choice [ EdgeWeight.Tau; EdgeWeight.Rho; EdgeWeight.Aic; EdgeWeight.Hoeffding; EdgeWeight.Chatterjee ]

/// Without the choices by mBICv, which the methods that have tasks refuse.
let options: Codec<FitOptions> =
    {
        Write =
            fun out (fit: FitOptions) ->
                (Wire.list VineWire.family).Write out fit.Families
                Criterion.codec.Write out fit.Criterion
                estimator.Write out fit.Estimator
                out.Write fit.Rotations
                (Wire.option Wire.float).Write out fit.IndependenceLevel
                out.Write fit.Threshold
                shape.Write out fit.Shape
                edgeWeight.Write out fit.EdgeWeight
                (Wire.option Wire.int).Write out fit.Truncation
                out.Write fit.DependencePrior
                out.Write fit.Simplified
        Read =
            fun source -> {
                Families = (Wire.list VineWire.family).Read source
                Criterion = Criterion.codec.Read source
                Estimator = estimator.Read source
                Rotations = source.ReadBoolean()
                IndependenceLevel = (Wire.option Wire.float).Read source
                Threshold = source.ReadDouble()
                Shape = shape.Read source
                EdgeWeight = edgeWeight.Read source
                Truncation = (Wire.option Wire.int).Read source
                DependencePrior = source.ReadDouble()
                Simplified = source.ReadBoolean()
                ChooseTruncation = false
                ChooseThreshold = false
            }
    }
    |> Wire.where FitOptions.check

let pairFit: Codec<PairFit> =
    Wire.both VineWire.pair Wire.float
    |> Wire.convert (fun (fit: PairFit) -> fit.Pair, fit.LogLikelihood) (fun (pair, value) -> {
        Pair = pair
        LogLikelihood = value
    })

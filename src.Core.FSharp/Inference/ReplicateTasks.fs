/// Bootstrap replicates as tasks.
module internal VineFunctional.Core.ReplicateTasks

open System.IO

let private measure: Codec<Measure> =
    Wire.choice [
        Measure.KullbackLeibler
        Measure.Quadrature
        Measure.MonteCarlo
        Measure.Approximate
        Measure.Diagonal
        Measure.SingleDiagonal
    ]

let distance: Codec<DistanceOptions> =
    {
        Write =
            fun out (options: DistanceOptions) ->
                measure.Write out options.Measure
                out.Write options.Symmetric
                out.Write options.GridPoints
                out.Write options.Coverage
                out.Write options.Draws
                (Wire.option Wire.float).Write out options.Precision
                out.Write options.MaxDraws
                out.Write options.ExactGaussian
                out.Write options.Seed
        Read =
            fun source -> {
                Measure = measure.Read source
                Symmetric = source.ReadBoolean()
                GridPoints = source.ReadInt32()
                Coverage = source.ReadDouble()
                Draws = source.ReadInt32()
                Precision = (Wire.option Wire.float).Read source
                MaxDraws = source.ReadInt32()
                ExactGaussian = source.ReadBoolean()
                Seed = source.ReadInt64()
            }
    }
    |> Wire.where Distance.check

let modelClass: Codec<ModelClass> = {
    Write =
        fun out models ->
            match models with
            | ModelClass.Gaussian -> out.Write 0
            | ModelClass.Student -> out.Write 1
            | ModelClass.Vines options -> (Wire.both Wire.int FitWire.options).Write out (2, options)
            | ModelClass.Custom _ -> invalidOp "Internal error: a function cannot be a task."
    Read =
        fun source ->
            match source.ReadInt32() with
            | 0 -> ModelClass.Gaussian
            | 1 -> ModelClass.Student
            | 2 -> ModelClass.Vines(FitWire.options.Read source)
            | other -> raise (InvalidDataException $"there is no class of models {other}")
}

let comparison: Codec<Comparison> =
    let classes, furtherTrees = Wire.both modelClass modelClass, Wire.both FitWire.options Wire.int

    {
        Write =
            fun out comparison ->
                out.Write comparison.IsClasses

                match comparison with
                | Comparison.Classes(simpler, richer) -> classes.Write out (simpler, richer)
                | Comparison.FurtherTrees(options, trees) -> furtherTrees.Write out (options, trees)
        Read =
            fun source ->
                if source.ReadBoolean() then
                    Comparison.Classes(classes.Read source)
                else
                    Comparison.FurtherTrees(furtherTrees.Read source)
    }

let private check (job: BootstrapJob) : Result<unit, VineError> =
    match job.Comparison with
    | Comparison.FurtherTrees(_, trees) when trees < job.Null.Structure.TreeCount || trees >= job.Null.Dimension ->
        refuse ErrorKind.InvalidOption $"the vine cannot grow to {trees} trees"
    | _ -> Resampling.check job.Resampling job.Rows job.Null

let private job: Codec<BootstrapJob> =
    {
        Write =
            fun out (job: BootstrapJob) ->
                VineWire.vine.Write out job.Null
                out.Write job.Rows
                Resampling.codec.Write out job.Resampling
                comparison.Write out job.Comparison
                distance.Write out job.Distance
                out.Write job.Stream.Key
        Read =
            fun source -> {
                Null = VineWire.vine.Read source
                Rows = source.ReadInt32()
                Resampling = Resampling.codec.Read source
                Comparison = comparison.Read source
                Distance = distance.Read source
                Stream = { Key = source.ReadUInt64() }
            }
    }
    |> Wire.where check

let private outcome: Codec<Outcome> =
    Wire.both (Wire.option Wire.float) (Wire.option Wire.text)
    |> Wire.convert
        (function
        | Outcome.Distance value -> Some value, None
        | Outcome.Failed cause -> None, Some cause
        | Outcome.NoCommonDiagonal -> None, None)
        (function
         | Some value, _ -> Outcome.Distance value
         | _, Some cause -> Outcome.Failed cause
         | None, None -> Outcome.NoCommonDiagonal)

let kind: TaskKind<BootstrapJob, int, Outcome> = {
    Name = "replicate"
    Shared = job
    Input = Wire.int
    Output = outcome
    Run = Replicate.run
}

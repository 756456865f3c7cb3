namespace VineFunctional.Core

/// What makes a sample from a model look like the data.
[<NoEquality; NoComparison>]
type internal Resampling = {
    /// Whether a sample is ranked, as the data was.
    Ranked: bool
    /// The data's tied columns, each with its variable.
    Ties: (int * Ties)[]
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Resampling =
    let ofData (isRanked: bool) (data: CopulaData) : Resampling = {
        Ranked = isRanked
        Ties = Ties.ofData isRanked data
    }

    /// A replicate's rows: a pure function of the stream and the index.
    let draw
        (execution: Execution)
        (resampling: Resampling)
        (stream: RandomStream, index: int)
        (rows: int)
        (copula: Mixture)
        : Result<CopulaData, VineError> =
        let seed = int64 (RandomStream.bits (int64 index) stream)

        Mixture.sample execution { Simulation.defaults with Seed = seed } rows copula
        |> Result.bind (fun drawn ->
            let columns = Array.copy drawn.Columns

            for variable, ties in resampling.Ties do
                columns[variable] <- Ties.impose ties columns[variable]

            if resampling.Ranked then
                Ranks.ofValues (defaultArg drawn.GivenNames [||]) columns
            else
                Ok(CopulaData(drawn.GivenNames, columns)))

    /// What `draw` relies on.
    let check (resampling: Resampling) (rows: int) (vine: Vine) : Result<unit, VineError> =
        let isSound (variable: int, ties: Ties) : bool =
            variable >= 0 && variable < vine.Dimension && Ties.fit rows ties

        Tasks.checkSize rows vine.Dimension
        |> Result.bind (fun () ->
            require (Array.forall isSound resampling.Ties) ErrorKind.InvalidData (fun () ->
                $"the ties are not those of {rows} rows of {vine.Dimension} variables"))

    let codec: Codec<Resampling> =
        Wire.both Wire.bool (Wire.array (Wire.both Wire.int Ties.codec))
        |> Wire.convert (fun (own: Resampling) -> own.Ranked, own.Ties) (fun (isRanked, ties) -> {
            Ranked = isRanked
            Ties = ties
        })

/// The choice of one series' filter as a task.
module internal VineFunctional.Core.FilterTasks

/// `Gjr` is not among the bytes, because the name of the tasks' kind says it.
let options (gjr: bool) : Codec<FilterOptions> =
    Wire.both Wire.int (Wire.both (Wire.list (Wire.choice Innovations.all)) Criterion.codec)
    |> Wire.convert
        (fun (options: FilterOptions) -> options.MaxOrder, (options.Innovations, options.Criterion))
        (fun (order, (innovations, criterion)) -> {
            MaxOrder = order
            Innovations = innovations
            Criterion = criterion
            Gjr = gjr
            Jumps = Jumps.Refuse
            NewestFirst = None
        })
    |> Wire.where GarchSelection.checkOptions

let private choice (gjr: bool) : Codec<GarchSelection.Choice> = {
    Write =
        fun out chosen ->
            out.Write chosen.Dynamics.Mean
            Wire.floats.Write out chosen.Dynamics.Ar
            Wire.floats.Write out chosen.Dynamics.Ma
            out.Write chosen.Dynamics.Omega
            out.Write chosen.Dynamics.Alpha

            if gjr then
                out.Write chosen.Dynamics.Gamma

            out.Write chosen.Dynamics.Beta
            (Wire.option Wire.float).Write out chosen.Degrees
            (Wire.option Wire.float).Write out chosen.Skew
            out.Write chosen.LogLikelihood
            out.Write chosen.Parameters
            out.Write chosen.Converged
    Read =
        fun source -> {
            Dynamics = {
                Mean = source.ReadDouble()
                Ar = Wire.floats.Read source
                Ma = Wire.floats.Read source
                Omega = source.ReadDouble()
                Alpha = source.ReadDouble()
                Gamma = if gjr then source.ReadDouble() else 0.0
                Beta = source.ReadDouble()
            }
            Degrees = (Wire.option Wire.float).Read source
            Skew = (Wire.option Wire.float).Read source
            LogLikelihood = source.ReadDouble()
            Parameters = source.ReadInt32()
            Converged = source.ReadBoolean()
        }
}

let kind (gjr: bool) : TaskKind<FilterOptions, float[], GarchSelection.Choice> = {
    Name = if gjr then "gjr-filter" else "filter"
    Shared = options gjr
    Input =
        Wire.floats
        |> Wire.where (fun returns ->
            CopulaData.ofColumns [] [ returns ]
            |> Result.bind (fun own -> CopulaData.checkNoGaps own |> Result.bind (fun () -> Garch.checkReturns own)))
    Output = choice gjr
    Run = GarchSelection.choose None
}

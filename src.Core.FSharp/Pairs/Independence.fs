/// The independence copula: C(u, v) = u v, c(u, v) = 1 and h(v | u) = dC/du = v.
module internal VineFunctional.Core.Independence

let formulas: Formulas = {
    LogDensity = fun _ _ -> constant 0.0
    H = fun _ v -> v
    InverseH = fun _ level -> level
    RoughCdf = None
    Cdf = Prob.product
}

let definition: Definition = {
    Name = "independence"
    Parameters = []
    Rotates = false
    Formulas = fun _ () -> formulas
    Tau = fun _ -> 0.0
    WithTau = fun tau p -> if tau = 0.0 then Some p else None
    Tails = fun _ -> diagonalTails 0.0 0.0
    Reduces = fun _ -> None
    Searches = fun _ _ -> [ Axis.search [] ]
    ByTau = None
    Vinecopulib = Peer.vinecopulib "Independence" []
    VineCopula = Peer.vineCopula (Peer.code 0 [])
    Special = Special.none
}

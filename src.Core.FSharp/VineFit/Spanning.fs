/// Heavy spanning trees of a complete graph on `count` nodes. Ties go to the lower node, so results are repeatable.
module internal VineFunctional.Core.Spanning

/// The heaviest tree, by Prim's algorithm.
let tree (count: int) (weight: int -> int -> float) : (int * int)[] =
    let joined = Array.create count false
    let best = Array.create count -infinity
    let nearest = Array.zeroCreate<int> count
    let latest = ref 0

    Array.init (count - 1) (fun _ ->
        joined[latest.Value] <- true
        let mutable next = -1

        for node in 0 .. count - 1 do
            if not joined[node] then
                let offered = weight latest.Value node

                if offered > best[node] then
                    best[node] <- offered
                    nearest[node] <- latest.Value

                if next < 0 || best[node] > best[next] then
                    next <- node

        latest.Value <- next
        nearest[next], next)

/// The heaviest star.
let star (count: int) (weight: int -> int -> float) : (int * int)[] =
    let nodes = Array.init count id
    let others (root: int) : int[] = Array.removeAt root nodes
    let root = nodes |> Array.maxBy (fun root -> others root |> Array.sumBy (weight root))
    others root |> Array.map (fun node -> node, root)

/// A heavy path: the best of some nearest-neighbour walks, each improved by reversing stretches while that gains.
let path (count: int) (weight: int -> int -> float) : (int * int)[] =
    let walk (start: int) : int[] =
        let order = Array.init count (fun place -> (start + place) % count)

        for place in 1 .. count - 1 do
            let next = seq { place .. count - 1 } |> Seq.maxBy (fun later -> weight order[place - 1] order[later])
            let chosen = order[next]
            order[next] <- order[place]
            order[place] <- chosen

        order

    let improve (order: int[]) : int[] =
        let link (a: int) (b: int) : float = if a < 0 || b >= count then 0.0 else weight order[a] order[b]
        let mutable gained = true

        while gained do
            gained <- false

            for first in 0 .. count - 2 do
                for last in first + 1 .. count - 1 do
                    let before = link (first - 1) first + link last (last + 1)

                    if link (first - 1) last + link first (last + 1) > before + 1e-12 * (1.0 + abs before) then
                        System.Array.Reverse(order, first, last - first + 1)
                        gained <- true

        order

    Array.init (min count (1 + 2000 / count)) (walk >> improve >> Array.pairwise)
    |> Array.maxBy (Array.sumBy (fun (a, b) -> weight a b))

namespace VineFunctional.Core

/// Two members of a group, by their places in it, with their fitted pair and its AIC.
[<NoEquality; NoComparison>]
type internal FittedEdge = { Left: int; Right: int; Fit: PairFit; Aic: float }

/// A spanning tree of a group, while it grows.
[<Sealed>]
type internal Forest(count: int) =
    let parent = Array.init count id
    let edges = ResizeArray<FittedEdge>(count - 1)

    member _.Edges: FittedEdge seq = edges
    member _.IsTree: bool = edges.Count = count - 1

    /// The member that stands for this one's part.
    member _.Root(place: int) : int =
        let mutable node = place

        while parent[node] <> node do
            parent[node] <- parent[parent[node]]
            node <- parent[node]

        node

    /// Takes the edge unless it closes a cycle.
    member this.Offer(edge: FittedEdge) : unit =
        let left, right = this.Root edge.Left, this.Root edge.Right

        if left <> right then
            parent[left] <- right
            edges.Add edge

    /// Kruskal's algorithm. A tie goes to the earlier edge.
    member this.OfferBestFirst(candidates: FittedEdge[]) : unit = candidates |> Seq.sortBy _.Aic |> Seq.iter this.Offer

    /// Connects these members by independent pairs, in a chain, which keeps the next tree's groups small.
    member this.Chain(places: int[]) : unit =
        for index in 1 .. places.Length - 1 do
            this.Offer {
                Left = places[index - 1]
                Right = places[index]
                Fit = PairSelection.independent
                Aic = 0.0
            }

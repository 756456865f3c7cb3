namespace VineFunctional.Core

/// Random bits that depend only on a seed, a path of tasks and a position (SplitMix64; Steele, Lea and Flood 2014).
/// Any position can be read at any time, so threads and block sizes change nothing.
[<Struct>]
type internal RandomStream = { Key: uint64 }

[<RequireQualifiedAccess>]
module internal RandomStream =
    let private mix (state: uint64) : uint64 =
        let first = (state ^^^ (state >>> 30)) * 0xBF58476D1CE4E5B9UL
        let second = (first ^^^ (first >>> 27)) * 0x94D049BB133111EBUL
        second ^^^ (second >>> 31)

    let bits (position: int64) (stream: RandomStream) : uint64 =
        mix (stream.Key + uint64 (position + 1L) * 0x9E3779B97F4A7C15UL)

    let ofSeed (seed: int64) : RandomStream = { Key = bits seed { Key = 0UL } }

    /// An independent stream for one task.
    let child (task: int) (stream: RandomStream) : RandomStream = { Key = mix (~~~(bits (int64 task) stream)) }

    /// The middle of one of 2^52 equal cells of (0, 1), from the top bits.
    let toUniform (word: uint64) : float = (float (int64 (word >>> 12)) + 0.5) * (1.0 / 4503599627370496.0)

    let uniform (position: int64) (stream: RandomStream) : float = toUniform (bits position stream)

    /// A uniformly random order of 0 .. count - 1.
    let permutation (count: int) (stream: RandomStream) : int[] =
        Array.init count id |> Array.sortBy (fun item -> bits (int64 item) stream, item)

namespace VineFunctional.Core

open System.Numerics

/// Sobol's sequence in any number of dimensions, with a nested (Owen) scramble made by hashing.
[<RequireQualifiedAccess>]
module internal Sobol =
    /// Initial direction numbers of dimensions 2 to 24, from Joe and Kuo (2008). Later dimensions get random odd ones.
    let private initialNumbers: int list list = [
        [ 1 ]
        [ 1; 3 ]
        [ 1; 3; 1 ]
        [ 1; 1; 1 ]
        [ 1; 1; 3; 3 ]
        [ 1; 3; 5; 13 ]
        [ 1; 1; 5; 5; 17 ]
        [ 1; 1; 5; 5; 5 ]
        [ 1; 1; 7; 11; 19 ]
        [ 1; 1; 5; 1; 1 ]
        [ 1; 1; 1; 3; 11 ]
        [ 1; 3; 5; 5; 31 ]
        [ 1; 3; 3; 9; 7; 49 ]
        [ 1; 1; 1; 15; 21; 21 ]
        [ 1; 3; 1; 13; 27; 49 ]
        [ 1; 1; 1; 15; 7; 5 ]
        [ 1; 3; 1; 15; 13; 25 ]
        [ 1; 1; 5; 5; 19; 61 ]
        [ 1; 3; 7; 11; 23; 15; 103 ]
        [ 1; 3; 7; 13; 13; 15; 69 ]
        [ 1; 1; 3; 13; 7; 35; 63 ]
        [ 1; 3; 5; 9; 1; 25; 53 ]
        [ 1; 3; 1; 13; 9; 35; 107 ]
    ]

    /// Whether x has the greatest possible order modulo this polynomial over GF(2), whose bits are its coefficients.
    let private isPrimitive (polynomial: int) : bool =
        let degree = BitOperations.Log2(uint polynomial)
        let order = (1 <<< degree) - 1

        let times (a: int) (b: int) : int =
            let mutable product = 0

            for bit in degree - 1 .. -1 .. 0 do
                let doubled = product <<< 1
                let reduced = if doubled > order then doubled ^^^ polynomial else doubled
                product <- if (b >>> bit) &&& 1 = 1 then reduced ^^^ a else reduced

            product

        let rec powerOfX (exponent: int) : int =
            if exponent = 0 then
                1
            else
                let root = powerOfX (exponent / 2)
                if exponent % 2 = 1 then times (times root root) 2 else times root root

        let hasSmallerOrder (divisor: int) : bool =
            order % divisor = 0 && (powerOfX divisor = 1 || powerOfX (order / divisor) = 1)

        degree = 1
        || (powerOfX order = 1 && not (Seq.exists hasSmallerOrder (seq { 2 .. int (sqrt (float order)) })))

    /// 32 direction numbers, with the first binary digit in the top bit.
    let private directionsOf (index: int) (polynomial: int) : uint32[] =
        let degree = BitOperations.Log2(uint polynomial)
        let stream = RandomStream.ofSeed (int64 index)
        let directions = Array.zeroCreate<uint32> 32

        for digit in 0..31 do
            if digit >= degree then
                let mutable next = directions[digit - degree] >>> degree

                for back in 1..degree do
                    if (polynomial >>> (degree - back)) &&& 1 = 1 then
                        next <- next ^^^ directions[digit - back]

                directions[digit] <- next
            elif index < initialNumbers.Length then
                directions[digit] <- uint32 (initialNumbers[index][digit]) <<< (31 - digit)
            else
                directions[digit] <- (uint32 (RandomStream.bits (int64 digit) stream) ||| 1u) <<< (31 - digit)

        directions

    let private reverseBits (word: uint32) : uint32 =
        let pairs = ((word >>> 1) &&& 0x55555555u) ||| ((word &&& 0x55555555u) <<< 1)
        let nibbles = ((pairs >>> 2) &&& 0x33333333u) ||| ((pairs &&& 0x33333333u) <<< 2)
        let bytes = ((nibbles >>> 4) &&& 0x0F0F0F0Fu) ||| ((nibbles &&& 0x0F0F0F0Fu) <<< 4)
        System.Buffers.Binary.BinaryPrimitives.ReverseEndianness bytes

    /// Direction numbers for each dimension, with the first binary digit in the lowest bit.
    let directions (dimensions: int) : uint32[][] =
        let later = Seq.initInfinite (fun i -> 2 * i + 3) |> Seq.filter isPrimitive |> Seq.mapi directionsOf

        Seq.append [ Array.init 32 (fun digit -> 1u <<< (31 - digit)) ] later
        |> Seq.take dimensions
        |> Seq.map (Array.map reverseBits)
        |> Seq.toArray

    /// Flips each digit by a function of those before it: sums and products carry upwards only (Laine and Karras 2011).
    let private scramble (first: uint64) (second: uint64) (digits: uint32) : uint32 =
        let mutable x = digits + uint32 first
        x <- x ^^^ (x * (uint32 (first >>> 32) <<< 1))
        x <- x * (uint32 second ||| 1u) + uint32 (second >>> 32)
        x <- x ^^^ (x * 0x9E3779B6u)
        x <- x * 0x85EBCA6Bu + uint32 (first >>> 16)
        x ^^^ (x * 0xC2B2AE36u)

    /// One coordinate of consecutive points, in Gray code order. Each is uniform on (0, 1).
    let strip (directions: uint32[]) (stream: RandomStream) (start: int) (count: int) : Lanes =
        let first, second = RandomStream.bits -1L stream, RandomStream.bits -2L stream
        let gray = start ^^^ (start >>> 1)
        let digits = ref 0u

        for digit in 0..30 do
            if (gray >>> digit) &&& 1 = 1 then
                digits.Value <- digits.Value ^^^ directions[digit]

        Strip.init count (fun row ->
            let leading = uint64 (reverseBits (scramble first second digits.Value)) <<< 32
            digits.Value <- digits.Value ^^^ directions[BitOperations.TrailingZeroCount(start + row + 1)]
            RandomStream.toUniform (leading ||| (RandomStream.bits (int64 (start + row)) stream >>> 32)))

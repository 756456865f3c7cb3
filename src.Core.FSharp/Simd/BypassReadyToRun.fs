namespace System.Runtime

/// Keeps a function out of ahead-of-time compilation, whose compiler knows the attribute by this name. It may not assume
/// the vector instructions that a machine has, so its loops would be tens of times slower than those made at run time.
[<Sealed; System.AttributeUsage(System.AttributeTargets.Method)>]
type internal BypassReadyToRunAttribute() =
    inherit System.Attribute()

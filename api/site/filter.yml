apiRules:
  # Orleans generates these serialisers.
  - exclude:
      uidRegex: ^OrleansCodeGen
  # The compilers write these for every record and union.
  - exclude:
      uidRegex: \.(Equals|GetHashCode|CompareTo|Is[A-Z]\w*)\b
      hasAttribute:
        uid: System.Runtime.CompilerServices.CompilerGeneratedAttribute
  - exclude:
      uidRegex: ^VineFunctional\.Core\..*\.Tags?$
  - exclude:
      uidRegex: ^System\.(Object|ValueType)$
      type: Type
attributeRules:
  - exclude:
      uidRegex: ^(Microsoft\.FSharp|System\.(Diagnostics|Runtime|Serializable))

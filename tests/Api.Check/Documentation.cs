using System.Reflection;
using System.Runtime.CompilerServices;
using System.Xml.Linq;

namespace Api.Check;

/// <summary>Finds public methods and constructors whose XML docs do not cover their parameters and result.</summary>
internal static class Documentation
{
    private const BindingFlags Own =
        BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    /// <summary>The types that are meant for C#. An F# function describes its arguments in its summary.</summary>
    private static bool IsChecked(Type type) =>
        type.Assembly.GetName().Name switch
        {
            "VineFunctional.Core" or "VineFunctional.Reports" => false,
            "VineFunctional.Testing" => type.Name is "VineArbitraries" or "VineTrial",
            _ => type.Namespace?.StartsWith("VineFunctional", StringComparison.Ordinal) ?? false,
        };

    public static IEnumerable<string> Gaps(Assembly assembly)
    {
        ILookup<string?, XElement> docs = XDocument
            .Load(Path.ChangeExtension(assembly.Location, ".xml"))
            .Descendants("member")
            .ToLookup(member => (string?)member.Attribute("name"));
        return from type in assembly.GetExportedTypes().Where(IsChecked)
            from method in type.GetMembers(Own).OfType<MethodBase>().Where(NeedsDocs)
            let id = IdOf(method)
            from gap in Gaps(method, docs[id].FirstOrDefault() ?? new XElement("member"))
            select $"{id} {gap}.";
    }

    private static IEnumerable<string> Gaps(MethodBase method, XElement docs)
    {
        string?[] parameters = [.. method.GetParameters().Select(parameter => parameter.Name)];
        string?[] described = [.. docs.Elements("param").Where(HasText).Select(own => (string?)own.Attribute("name"))];
        bool hasResult =
            method is MethodInfo { ReturnType: var result }
            && result != typeof(void)
            && result != typeof(Task)
            && result != typeof(ValueTask);
        return
        [
            .. parameters.Except(described).Select(name => $"has no <param> for {name}"),
            .. described.Except(parameters).Select(name => $"has a <param> for {name}, which it does not take"),
            .. hasResult && !docs.Elements("returns").Any(HasText) ? ["has no <returns>"] : Array.Empty<string>(),
        ];
    }

    private static bool HasText(XElement part) => !string.IsNullOrWhiteSpace(part.Value);

    // Accessors belong to their property, and overrides of object's methods mean what they always do.
    private static bool NeedsDocs(MethodBase method) =>
        !method.IsDefined(typeof(CompilerGeneratedAttribute))
        && method.Name.Split('_')[0] is not ("get" or "set")
        && (method as MethodInfo)?.GetBaseDefinition().DeclaringType != typeof(object);

    private static string IdOf(MethodBase method)
    {
        string[] types = [.. method.GetParameters().Select(parameter => IdOf(parameter.ParameterType))];
        return $"M:{method.DeclaringType!.FullName}.{method.Name.Replace('.', '#')}"
            + (types.Length > 0 ? $"({string.Join(',', types)})" : "")
            + (method is MethodInfo { Name: "op_Implicit" } conversion ? $"~{IdOf(conversion.ReturnType)}" : "");
    }

    private static string IdOf(Type type) =>
        type switch
        {
            { IsGenericParameter: true } => $"`{type.GenericParameterPosition}",
            { IsSZArray: true } => $"{IdOf(type.GetElementType()!)}[]",
            { IsArray: true } =>
                $"{IdOf(type.GetElementType()!)}[{string.Join(',', Enumerable.Repeat("0:", type.GetArrayRank()))}]",
            { IsGenericType: true } => $"{type.Namespace}.{type.Name.Split('`')[0]}"
                + $"{{{string.Join(',', type.GenericTypeArguments.Select(IdOf))}}}",
            _ => type.FullName!,
        };
}

using System.Text.Json;
using System.Text.RegularExpressions;

namespace VineFunctional.Tests;

/// <summary>Every flag and JSON field of the release is still there. New ones may join them.</summary>
public sealed partial class ReleasedCommandTests : InFolder
{
    private static readonly JsonElement s_release = JsonElement.Parse(
        File.ReadAllText(Files.Reference("released-commands.json"))
    );

    public static TheoryData<string> Commands =>
        [.. s_release.GetProperty("flags").EnumerateObject().Select(command => command.Name)];

    [Theory]
    [MemberData(nameof(Commands))]
    public void ACommandKeepsItsFlags(string command)
    {
        string help = Tool.Succeeds([.. command.Split(' '), "--help"]).Out;
        IEnumerable<string> flags = OptionNames()
            .Matches(help)
            .SelectMany(line => line.Groups["flag"].Captures)
            .Select(flag => flag.Value);
        Assert.Empty(s_release.GetProperty("flags").GetProperty(command).GetString()!.Split(' ').Except(flags));
    }

    [Fact]
    public void EachCommandKeepsItsJsonFields()
    {
        string[][] rows = [.. File.ReadLines(Files.Sample).Skip(1).Take(120).Select(line => line.Split(','))];
        IEnumerable<string> data = rows.Select((row, i) => $"{row[0]},{row[1]},{row[2]},{1 + (i % 2)}\n");
        IEnumerable<string> visits = rows.SelectMany((row, i) => row.Take(3).Select((y, t) => $"{i},{t},{y}\n"));
        Write("data.csv", "a,b,c,w\n" + string.Concat(data));
        Write("visits.csv", "id,t,y\n" + string.Concat(visits));

        // The runs go in order, because the later ones read the models that the earlier ones write.
        Assert.All(s_release.GetProperty("fields").EnumerateObject(), run =>
        {
            JsonElement json = Tool.Json([.. run.Name.Split(' ').Select(InTheFolder)]);
            Assert.Empty(run.Value.GetString()!.Split(' ').Except(Fields(json, "")));
        });
    }

    private string InTheFolder(string argument) =>
        Path.GetExtension(argument) is ".csv" or ".json" or ".html" ? PathOf(argument) : argument;

    /// <summary>Every path in a value, and each that ends in a scalar once more with its type.</summary>
    private static IEnumerable<string> Fields(JsonElement json, string path) =>
        (
            json.ValueKind switch
            {
                JsonValueKind.Object => json.EnumerateObject()
                    .SelectMany(field => Fields(field.Value, $"{path}.{field.Name}".TrimStart('.'))),
                JsonValueKind.Array => json.EnumerateArray().SelectMany(item => Fields(item, $"{path}[]")),
                JsonValueKind.Number => [$"{path}:number"],
                JsonValueKind.String => [$"{path}:string"],
                JsonValueKind.True or JsonValueKind.False => [$"{path}:boolean"],
                _ => [],
            }
        ).Append(path);

    [GeneratedRegex(@"^  (?:(?<flag>-[\w?-]+)(?:, )?)+", RegexOptions.Multiline)]
    private static partial Regex OptionNames();
}

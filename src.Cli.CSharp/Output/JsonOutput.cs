using System.Buffers;
using System.Collections;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace VineFunctional.Cli;

/// <summary>
/// A JSON object. A value is null, a string, a bool, a number, an interval, another object or a sequence of those.
/// </summary>
internal sealed class Fields : OrderedDictionary<string, object?>
{
    public static IEnumerable<Fields> Named(IEnumerable<(string Name, double Value)> values) =>
        values.Select(own => new Fields { ["name"] = own.Name, ["value"] = own.Value });
}

/// <summary>Writes JSON without the serialiser's reflection, which would slow every start.</summary>
internal static class JsonOutput
{
    public static void Write(Fields fields, TextWriter output)
    {
        var buffer = new ArrayBufferWriter<byte>();
        var options = new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var json = new Utf8JsonWriter(buffer, options))
        {
            Write(json, fields);
        }

        output.WriteLine(Encoding.UTF8.GetString(buffer.WrittenSpan));
    }

    private static void Write(Utf8JsonWriter json, object? value)
    {
        switch (value)
        {
            case null or double.NaN or double.PositiveInfinity or double.NegativeInfinity:
                json.WriteNullValue();
                break;
            case string text:
                json.WriteStringValue(text);
                break;
            case bool flag:
                json.WriteBooleanValue(flag);
                break;
            case int or long:
                json.WriteNumberValue(Convert.ToInt64(value, null));
                break;
            case double number:
                json.WriteNumberValue(number);
                break;
            case ValueTuple<double, double>(var lower, var upper):
                Write(json, new[] { lower, upper });
                break;
            case Fields fields:
                json.WriteStartObject();
                foreach ((string name, object? inner) in fields)
                {
                    json.WritePropertyName(name);
                    Write(json, inner);
                }

                json.WriteEndObject();
                break;
            case IEnumerable items:
                json.WriteStartArray();
                foreach (object? item in items)
                {
                    Write(json, item);
                }

                json.WriteEndArray();
                break;
            default:
                throw new NotSupportedException($"{value.GetType().Name} has no JSON form");
        }
    }
}

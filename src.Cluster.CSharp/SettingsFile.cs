using System.Text.Json;

namespace VineFunctional.Cluster;

/// <summary>Reads the JSON file of a cluster's settings, and the certificates that it names.</summary>
internal static class SettingsFile
{
    private static readonly string[] s_tlsFields = ["certificate", "key", "authority"];
    private static readonly string[] s_fields = ["redis", "name", .. s_tlsFields];

    public static ClusterSettings Parse(string text, string folder)
    {
        try
        {
            JsonDocumentOptions lenient = new()
            {
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
            };
            return SettingsOf(FieldsOf(JsonElement.Parse(text, lenient)), folder);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            string place = error is JsonException json ? $"; the JSON breaks at line {json.LineNumber + 1}" : "";
            throw new FormatException($"the settings must be a JSON object of valid text{place}", error);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            const string Form = "'certificate' and 'authority' must be PEM certificates, and 'key' the unencrypted key";
            throw new FormatException($"{Form} of the first: {error.Message}", error);
        }
    }

    // Windows cannot use a key for TLS that has only ever been in memory.
    public static X509Certificate2 WithKey(string certificate, string key)
    {
        using var ephemeral = X509Certificate2.CreateFromPem(certificate, key);
        return X509CertificateLoader.LoadPkcs12(ephemeral.Export(X509ContentType.Pkcs12), null);
    }

    private static Dictionary<string, string> FieldsOf(JsonElement settings)
    {
        Dictionary<string, string> fields = [];
        foreach (JsonProperty field in settings.EnumerateObject())
        {
            string name = field.Name.ToLowerInvariant();
            string? value = field.Value.ValueKind == JsonValueKind.String ? field.Value.GetString()?.Trim() : null;
            string? fault =
                !s_fields.Contains(name) ? $"is not among {string.Join(", ", s_fields)}"
                : field.Value.ValueKind == JsonValueKind.Null ? null
                : string.IsNullOrEmpty(value) ? "must be text that is not empty"
                : fields.TryAdd(name, value) ? null
                : "is there twice";
            if (fault is not null)
            {
                throw new FormatException($"the field '{field.Name}' {fault}");
            }
        }

        return fields;
    }

    private static ClusterSettings SettingsOf(Dictionary<string, string> fields, string folder)
    {
        string Field(string name) =>
            fields.GetValueOrDefault(name) ?? throw new FormatException($"the field '{name}' is missing");
        string Pem(string path) => InputFile.ReadText(Path.Combine(folder, path), pem => pem);

        (string redis, string name) = (Field("redis"), fields.GetValueOrDefault("name", "vine"));
        if (!s_tlsFields.Any(fields.ContainsKey))
        {
            return new() { Redis = redis, Name = name };
        }

        (string certificate, string key, string authority) = (Field("certificate"), Field("key"), Field("authority"));
        X509Certificate2 own = WithKey(Pem(certificate), Pem(key));
        (X509Certificate2Collection chain, X509Certificate2Collection trusted) = ([], []);
        chain.ImportFromPem(Pem(certificate));
        trusted.ImportFromPem(Pem(authority));
        return new()
        {
            Redis = redis,
            Name = name,
            Certificate = own,
            Files = s_tlsFields.Select(field => Path.Combine(folder, Field(field))).ToReadOnly(),
            Chain = [.. chain],
            Authorities =
                trusted.Count > 0 ? [.. trusted] : throw new FormatException($"{authority} holds no PEM certificate"),
        };
    }
}

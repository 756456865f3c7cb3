using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;

namespace VineFunctional.Cluster;

/// <summary>Reads the JSON file of a cluster's settings, and the certificates that it names.</summary>
internal static class SettingsFile
{
    private static readonly string[] s_tlsFields = ["certificate", "key", "authority"];
    private static readonly string[] s_fields = ["redis", "name", .. s_tlsFields];

    public static ClusterSettings Load(string path) => InputFile.ReadText(path, text =>
        {
            Dictionary<string, string> fields = FieldsOf(text);
            string[] missing = [.. s_tlsFields.Except(fields.Keys)];
            bool hasTls = missing.Length == 0;
            if (!hasTls && missing.Length < s_tlsFields.Length)
            {
                throw new FormatException(
                    $"TLS needs the fields certificate, key and authority, and '{missing[0]}' is missing"
                );
            }

            string Pem(string field) =>
                InputFile.ReadText(Path.Combine(Path.GetDirectoryName(path) ?? "", fields[field]), pem => pem);
            return new ClusterSettings
            {
                Redis = fields.GetValueOrDefault("redis") ?? throw new FormatException("the field 'redis' is missing"),
                Name = fields.GetValueOrDefault("name", "vine"),
                Certificate = hasTls ? CertificateOf(Pem("certificate"), Pem("key")) : null,
                Authorities = hasTls ? AuthoritiesOf(Pem("authority")) : [],
            };
        });

    private static Dictionary<string, string> FieldsOf(string text)
    {
        try
        {
            using var document = JsonDocument.Parse(
                text,
                new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }
            );
            Dictionary<string, string> fields = [];
            foreach (
                JsonProperty field in document.RootElement.ValueKind == JsonValueKind.Object
                    ? document.RootElement.EnumerateObject()
                    : throw new FormatException(
                        "the settings must be a JSON object, such as { \"redis\": \"localhost:6379\" }"
                    )
            )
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
        catch (JsonException error)
        {
            throw new FormatException(
                $"not a file of cluster settings: the JSON breaks at line {error.LineNumber + 1}, position "
                    + $"{error.BytePositionInLine + 1}",
                error
            );
        }
        catch (InvalidOperationException error)
        {
            throw new FormatException("the settings hold text that is not valid Unicode", error);
        }
    }

    private static X509Certificate2 CertificateOf(string certificate, string key)
    {
        try
        {
            // Windows cannot use a key for TLS that has only ever been in memory.
            using var ephemeral = X509Certificate2.CreateFromPem(certificate, key);
            return X509CertificateLoader.LoadPkcs12(ephemeral.Export(X509ContentType.Pkcs12), null);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new FormatException(
                $"'certificate' and 'key' must be a PEM certificate and its own unencrypted key: {error.Message}",
                error
            );
        }
    }

    private static X509Certificate2[] AuthoritiesOf(string pem)
    {
        try
        {
            X509Certificate2Collection found = [];
            found.ImportFromPem(pem);
            return found.Count > 0
                ? [.. found]
                : throw new FormatException("the file of 'authority' holds no PEM certificate");
        }
        catch (CryptographicException error)
        {
            throw new FormatException($"the file of 'authority' holds a broken certificate: {error.Message}", error);
        }
    }
}

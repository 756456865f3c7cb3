using System.Text;

namespace VineFunctional.Cluster;

/// <summary>
/// The certificate of settings that name none: its own authority, in a file that only this user can read.
/// </summary>
internal static class OwnerCertificate
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    public static string DefaultPath =>
        Path.Join(
            Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData,
                Environment.SpecialFolderOption.DoNotVerify
            ),
            "vinefunctional",
            "owner.pem"
        );

    /// <summary>Reads the file, which is made on first use.</summary>
    public static X509Certificate2 Load(string path)
    {
        try
        {
            using FileStream file = Path.IsPathRooted(path)
                ? OpenAlone(path)
                : throw new IOException("there is no home folder");
            if (
                !OperatingSystem.IsWindows()
                && (File.GetUnixFileMode(file.SafeFileHandle) & ~(OwnerOnly | UnixFileMode.UserExecute)) != 0
            )
            {
                throw new IOException("other users have access to it; delete it, and a new one is made");
            }

            if (file.Length == 0)
            {
                file.Write(Encoding.ASCII.GetBytes(Create()));
                file.Flush(flushToDisk: true);
            }

            using TextReader reader = InputFile.Decode(file, Encoding.Latin1);
            string pem = reader.ReadToEnd();
            return SettingsFile.WithKey(pem, pem);
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or CryptographicException or FormatException)
        {
            string cause = error is CryptographicException or FormatException
                ? "it is damaged; delete it, and a new one is made"
                : error.Message;
            throw new IOException($"{path}: cannot use this user's key for workers: {cause}", error);
        }
    }

    // Workers that start together take turns, so that all get the key of the first.
    private static FileStream OpenAlone(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        FileStreamOptions options = new()
        {
            Mode = FileMode.OpenOrCreate,
            Access = FileAccess.ReadWrite,
            Share = FileShare.None,
        };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = OwnerOnly;
        }

        for (int tries = 1; ; tries++)
        {
            try
            {
                return new(path, options);
            }
            catch (IOException) when (tries < 200 && File.Exists(path))
            {
                Thread.Sleep(50);
            }
        }
    }

    private static string Create()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN=vine-owner-{Guid.NewGuid():N}", key, HashAlgorithmName.SHA256);
        using X509Certificate2 own = request.CreateSelfSigned(
            DateTimeOffset.UnixEpoch,
            DateTimeOffset.UtcNow.AddYears(100)
        );
        return $"{own.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}\n";
    }
}

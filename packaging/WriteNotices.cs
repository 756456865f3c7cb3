using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Microsoft.Build.Framework;

/// <summary>
/// Writes the notices of every package that has a file among those published, from its metadata and its licence files.
/// A text that several packages share is printed once. MSBuild compiles this task against .NET Standard 2.0.
/// </summary>
public sealed class WriteNotices : Microsoft.Build.Utilities.Task
{
    private readonly StringBuilder _entries = new StringBuilder();
    private readonly List<string> _texts = new List<string>();

    // From the repositories of the packages whose metadata lacks them.
    private readonly Dictionary<string, string> _copyrights = new Dictionary<string, string>
    {
        ["csFastFloat"] = "2021 csFastFloat authors",
        ["ExcelDataReader"] = "2014 ExcelDataReader",
        ["ExcelNumberFormat"] = "2017 andersnm",
    };

    public ITaskItem[] Files { get; set; }
    public string[] PackageRoots { get; set; }
    public string LicenseFolder { get; set; }
    public string Output { get; set; }

    public override bool Execute()
    {
        var packages = Files
            .Select(file => (Id: file.GetMetadata("NuGetPackageId"), Version: file.GetMetadata("NuGetPackageVersion")))
            .Where(package => package.Id != "" && !package.Id.StartsWith("VineFunctional"))
            .Distinct()
            .OrderBy(package => package.Id, StringComparer.OrdinalIgnoreCase);
        foreach (var package in packages)
        {
            AddPackage(package.Id, package.Version);
        }

        AddPlotly();
        Add(
            "The direction numbers of Sobol's sequence",
            "Copyright (c) 2008, Frances Y. Kuo and Stephen Joe",
            "BSD-3-Clause"
        );
        Add(".NET's launcher, in a platform's package", "Copyright .NET Foundation and Contributors", "MIT");
        IEnumerable<string> texts = _texts.Select((text, place) => $"\n======== Text {place + 1} ========\n\n{text}\n");
        File.WriteAllText(
            Output,
            $"The vine command ships the following software.\n\n{_entries}{string.Concat(texts)}"
        );
        return !Log.HasLoggedErrors;
    }

    private void AddPackage(string id, string version)
    {
        string folder = PackageRoots
            .Select(root => Path.Combine(root, id.ToLowerInvariant(), version.ToLowerInvariant()))
            .First(Directory.Exists);
        XDocument nuspec = XDocument.Load(Path.Combine(folder, id.ToLowerInvariant() + ".nuspec"));
        XElement Field(string name) => nuspec.Descendants().FirstOrDefault(field => field.Name.LocalName == name);

        string license = null;
        string[] files = Directory
            .GetFiles(folder)
            .Where(path => Regex.IsMatch(Path.GetFileName(path), "licen[cs]e|notice", RegexOptions.IgnoreCase))
            .OrderBy(path => path, StringComparer.OrdinalIgnoreCase)
            .ToArray();
        if ((string)Field("license")?.Attribute("type") == "file")
        {
            files = files.Union(new[] { Path.Combine(folder, Field("license").Value) }).ToArray();
        }
        else if ((license = Field("license")?.Value) == null)
        {
            Log.LogError($"{id} names no licence. Take another package or version.");
        }

        string copyright = _copyrights.TryGetValue(id, out string known) ? known : Field("copyright")?.Value;
        if (copyright == null && license == "MIT" && files.Length == 0)
        {
            Log.LogError($"{id} has no copyright line. Add that of its repository to WriteNotices.cs.");
        }

        string mark = copyright == null || Regex.IsMatch(copyright, "(?i)copyright|©") ? "" : "Copyright (c) ";
        string owners = $"By {Field("authors").Value}\n  {mark}{copyright}".Trim();
        Add($"{id} {version}", owners, license, files.Select(File.ReadAllText).ToArray());
    }

    // plotly.js is a resource of an assembly, with the notices of the libraries that it bundles.
    private void AddPlotly()
    {
        string[] resources = Files
            .Where(file => file.ItemSpec.EndsWith("VineFunctional.Reports.dll"))
            .Select(file => Assembly.Load(File.ReadAllBytes(file.GetMetadata("FullPath"))))
            .SelectMany(assembly =>
                assembly
                    .GetManifestResourceNames()
                    .Where(name => Regex.IsMatch(name, @"plotly.*\.(js|txt)$"))
                    .OrderBy(name => name.EndsWith(".txt"))
                    .Select(name => new StreamReader(assembly.GetManifestResourceStream(name)).ReadToEnd())
            )
            .ToArray();
        Match header = Regex.Match(resources.FirstOrDefault() ?? "", @"plotly\.js v(\S+)\s+\* (Copyright.*)");
        if (resources.Length != 2 || !header.Success)
        {
            Log.LogError("plotly.js and its notices are not among the resources of the published assemblies.");
            return;
        }

        Add($"plotly.js {header.Groups[1]}", header.Groups[2].Value.Trim(), "MIT", resources[1]);
    }

    private void Add(string title, string owners, string license, params string[] ownTexts)
    {
        string standard = Path.Combine(LicenseFolder, license + ".txt");
        if (license != null && !File.Exists(standard))
        {
            Log.LogError($"{title} is under {license}. If we may ship it, put that licence's text in {standard}.");
            return;
        }

        IEnumerable<string> texts = license == null ? ownTexts : ownTexts.Prepend(File.ReadAllText(standard));
        IEnumerable<string> numbers = texts.Select(text => $"text {NumberOf(text.Replace("\r\n", "\n").Trim())}");
        string terms = license == null ? "Its own licence" : $"Licence: {license}";
        _entries.Append($"{title}\n  {owners}\n  {terms}; see {string.Join(", ", numbers)}\n\n");
    }

    private int NumberOf(string text)
    {
        if (!_texts.Contains(text))
        {
            _texts.Add(text);
        }

        return _texts.IndexOf(text) + 1;
    }
}

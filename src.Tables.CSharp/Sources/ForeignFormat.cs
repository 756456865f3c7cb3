using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace VineFunctional.Tables;

/// <summary>Names the formats that are not read, each with a way to one that is.</summary>
internal static partial class ForeignFormat
{
    private const string AsWorkbook = "save it as .xlsx or CSV";
    private const string AsTable = "save it as CSV or Parquet";
    private const string Unpack = "unpack it first";
    private const string FromR = "in R, save the table with write.csv";
    private const string PerhapsR = $"{Unpack}; if it is R's .rds or .RData, then {FromR}";

    // Each format's bytes as Latin-1, and where they stand.
    private static readonly (int At, string Bytes, string Name, string Remedy)[] s_signatures =
    [
        (0, "<stata_dta>", "a Stata data set (.dta)", "in Stata, use export delimited"),
        (0, "$FL2@", "an SPSS data set (.sav)", AsTable),
        (0, "$FL3@", "an SPSS data set (.zsav)", AsTable),
        (0, "X\n\0\0\0", "an R object (.rds)", FromR),
        (0, "B\n\u0002\0\0", "an R object (.rds)", FromR),
        (0, "B\n\u0003\0\0", "an R object (.rds)", FromR),
        (12, "\u00C2\u00EA\u0081\u0060", "a SAS data set (.sas7bdat)", AsTable),
        (0, "HEADER RECORD*******LIB", "a SAS transport file (.xpt)", AsTable),
        (0, "MATLAB 5.0 MAT", "a MATLAB file (.mat)", AsTable),
        (0, "MATLAB 7.3 MAT", "a MATLAB file (.mat)", AsTable),
        (0, "\u0093NUMPY", "a NumPy array (.npy)", "save it with numpy.savetxt"),
        (0, "\u0089HDF\r\n", "an HDF5 or NetCDF file", AsTable),
        (0, "ARROW1\0", "an Arrow file (.feather)", AsTable),
        (0, "SQLite format 3\0", "an SQLite database", AsTable),
        (0, "%PDF-", "a PDF document", "get the table as CSV"),
        (0, "\u00FD7zXZ\0", "packed by xz", PerhapsR),
        (4, "1AY&SY", "packed by bzip2", PerhapsR),
        (0, "(\u00B5/\u00FD", "packed by Zstandard", PerhapsR),
        (0, "7z\u00BC\u00AF", "a 7-Zip archive", Unpack),
        (0, "Rar!\u001A", "a RAR archive", Unpack),
        (257, "ustar\0", "a tar archive", Unpack),
        (257, "ustar  \0", "a tar archive", Unpack),
    ];

    /// <summary>Refuses a file by its first bytes.</summary>
    public static void Refuse(byte[] head)
    {
        string text = Encoding.Latin1.GetString(head);
        foreach ((int at, string bytes, string name, string remedy) in s_signatures)
        {
            RefuseIf(text.Length > at && text.AsSpan(at).StartsWith(bytes), name, remedy);
        }

        // Before release 13, a version, the byte order and a 1.
        RefuseIf(head is [>= 102 and <= 115, 0 or 1 or 2, 1, ..], s_signatures[0].Name, s_signatures[0].Remedy);
        RefuseIf(head.StartsWith("PARE"u8) && head.Contains((byte)0), "encrypted Parquet", "decrypt it first");
        RefuseIf(Workspace().IsMatch(text), "an R workspace (.RData)", FromR);
        RefuseIf(TextObject().IsMatch(text), "an R object (.rds)", FromR);
        RefuseIf(Markup().IsMatch(text), "a web page or XML", "if a spreadsheet opens it, " + AsWorkbook);
        RefuseIf(Json().IsMatch(text), "JSON, such as a model", "a table must be text, a workbook or Parquet");
    }

    /// <summary>Refuses a zip file by its parts.</summary>
    public static void Refuse(ZipArchive zip)
    {
        bool Has(string part) => zip.GetEntry(part) is not null;

        RefuseIf(Has("mimetype") && Has("content.xml"), "an OpenDocument file (.ods)", AsWorkbook);
        RefuseIf(Has("xl/workbook.bin"), "a binary Excel workbook (.xlsb)", AsWorkbook);
        RefuseIf(Has("word/document.xml"), "a Word document (.docx)", "copy the table to a workbook");
        RefuseIf(Has("Index/Document.iwa"), "a file of Apple's Numbers", AsWorkbook);
    }

    private static void RefuseIf(bool isIt, string name, string remedy)
    {
        if (isIt)
        {
            throw new FormatException($"the file is {name}, which is not read; {remedy}");
        }
    }

    [GeneratedRegex(@"^RD[XAB][23]\n[XAB]\n")]
    private static partial Regex Workspace();

    [GeneratedRegex(@"^A\n[23]\n[0-9]{6}\n(131840|197888)\n")]
    private static partial Regex TextObject();

    [GeneratedRegex(@"(?i)^(\xEF\xBB\xBF)?\s*<(\?xml|!doctype|html|table[ >])")]
    private static partial Regex Markup();

    [GeneratedRegex(@"^(\xEF\xBB\xBF)?\s*(\[\s*)?\{\s*""[^""]*""\s*:")]
    private static partial Regex Json();
}

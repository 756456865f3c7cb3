using Microsoft.FSharp.Core;

namespace VineFunctional.Scripting;

// The part of the F# scripting layer that touches files, named and curried as F# expects.

/// <summary>Reads tables in an F# script.</summary>
public static class Table
{
    /// <summary>Reads a table of any format, and says on standard error what a default fit sets aside.</summary>
    /// <returns>The table, for <c>fit</c>, <c>score</c> or <c>impute</c>.</returns>
    /// <exception cref="FormatException">The file cannot be read without a guess.</exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/path/*"/>
    public static Core.RawTable load(string path)
    {
        var table = Tables.Table.Load(path);
        foreach (string note in table.NotesFor(new()).Union(table.Warnings))
        {
            Console.Error.WriteLine($"note: {path}: {note}");
        }

        return table.ToCore();
    }
}

/// <summary>Reads and writes model files in an F# script.</summary>
public static class Model
{
    /// <summary>Reads any model file. One without margins gets uniform ones.</summary>
    /// <returns>The copula with its margins.</returns>
    /// <exception cref="FormatException">The file is not a valid model.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/path/*"/>
    public static Core.JointModel load(string path) => JointModel.Load(path).ToCore();

    /// <summary>Writes a fit's model file, whole or not at all: <c>model |> Model.save "model.json"</c>.</summary>
    /// <returns>A function that writes a fit to that file, or throws an <see cref="IOException"/>.</returns>
    /// <include file="../api/SharedDocs.xml" path="*/savePath/*"/>
    public static FSharpFunc<Core.ModelFit, Unit> save(string path) =>
        FuncConvert.FromAction<Core.ModelFit>(fit => ModelFit.FromCore(fit).Save(path));
}

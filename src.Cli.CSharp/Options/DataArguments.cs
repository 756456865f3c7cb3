using System.CommandLine;
using VineFunctional.Tables;

namespace VineFunctional.Cli;

/// <summary>The DATA argument, and the options that say how to read it.</summary>
internal sealed class DataArguments(Command command)
{
    private readonly TableArguments _table = new(command);

    private readonly Option<string[]?> _columns = command.Names(
        "--columns", "a,b,c", "The columns to use. Default: a model's variables, or else every numeric column.");

    private readonly Option<Scale?> _scale = command.Choice(
        "--scale",
        "raw, the default, is ranked; copula is taken as it is; prices become log returns and are ranked.",
        ("raw", Scale.Raw),
        ("copula", Scale.Copula),
        ("prices", Scale.Prices));

    public Scale? GivenScale(Session session) => session.Get(_scale);

    /// <summary>Reads a table. For a model with names, only its columns need to be usable.</summary>
    public (string Path, Table Table) ReadTable(Session session, Vine? model = null)
    {
        string path = _table.Path(session);
        Table table = _table.Load(session, new()
        {
            Columns = session.Get(_columns) ?? (model is { HasNames: true } && _table.Header(session) != false ? model.Names : null),
        });
        return (path, table);
    }

    /// <summary>Reads a table and puts it on the copula scale.</summary>
    public Dataset Read(Session session, Vine? model = null, Scale defaultScale = Scale.Raw, Func<string, Table, Scale, CopulaData>? convert = null)
    {
        (string path, Table table) = ReadTable(session, model);
        Scale scale = GivenScale(session) ?? defaultScale;
        if (model is not null && scale == Scale.Raw && table.Rows == 1)
        {
            throw new FormatException($"{path}: one row cannot be ranked; if it is on the copula scale, give --scale copula");
        }

        return new(path, table, scale, convert?.Invoke(path, table, scale) ?? table.ToCopulaData(scale));
    }

    /// <summary>Reads the rows that a model is applied to, and says where their scale may surprise.</summary>
    public Dataset ReadForModel(Session session, Vine model, Scale defaultScale = Scale.Raw)
    {
        Dataset data = Read(session, model, defaultScale);
        if (data.Scale == Scale.Copula && data.Table.Find(value => value is 0 or 1) is ( > 0 and int ends, string first))
        {
            session.Warn(
                $"{data.Path}: {first} is exactly 0 or 1{(ends > 1 ? $", as are {ends - 1} more cells" : "")}; such a value counts as 5e-324 from the end, and can dominate the result");
        }

        if (data.Table.Find(double.IsNaN) is ( > 0 and int gaps, string gap))
        {
            session.Warn($"{data.Path}: {gap} is missing{(gaps > 1 ? $", as are {gaps - 1} more cells" : "")}; a row counts only the pairs that it has");
        }

        if (data.Scale == Scale.Raw && GivenScale(session) is null && data.Table.Find(value => value is < 0 or > 1).Count == 0)
        {
            session.Note($"{data.Path}: the values lie in [0, 1] and were ranked; --scale copula takes them as they are");
        }

        return data;
    }

    /// <summary>The same, but through the model's margins, as in its fit, unless the rows are on the copula scale.</summary>
    public Dataset ReadForModel(Session session, Vine model, JointModel? joint)
    {
        if (joint is null || GivenScale(session) == Scale.Copula)
        {
            return ReadForModel(session, model);
        }

        (string path, Table table) = ReadTable(session, model);
        Scale scale = GivenScale(session) ?? (joint.FromPrices ? Scale.Prices : Scale.Raw);
        if (GivenScale(session) is null && joint.FromPrices)
        {
            session.Note($"{path}: read as prices, as in the model's fit; --scale raw takes returns");
        }

        var options = new RunOptions { Threads = session.Threads };
        return new(path, table, scale, table.Use(
            (columns, names) => scale == Scale.Prices ? joint.CopulaOfPrices(columns, names, options) : joint.CopulaOfValues(columns, names, options),
            inTimeOrder: true));
    }
}

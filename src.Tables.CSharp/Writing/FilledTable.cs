using System.Text.RegularExpressions;
using Apache.Arrow;
using Apache.Arrow.Types;

namespace VineFunctional.Tables;

/// <summary>Writes a table's source again, with only the gaps of its variables changed.</summary>
internal sealed partial class FilledTable(TableDraft draft, int draws)
{
    private readonly TableBuilder _file = draft.File;
    private readonly Dictionary<int, int> _rowAt = draft.Lines.Index().ToDictionary(own => own.Item, own => own.Index);

    // The source's names, and then those of new columns.
    private readonly List<string> _names = [.. draft.File.Names];

    // By a column's place: what each draw puts in a row, if anything.
    private readonly Dictionary<int, Func<int, int, object?>> _fills = [];

    private IEnumerable<int> Draws => Enumerable.Range(0, draws);

    private int[] Places => [.. draft.Columns.Select(own => own.Place).Union(_fills.Keys)];

    /// <summary>Takes what each draw makes of a variable. One that the table lacks becomes a new column.</summary>
    public void Add(string name, Variable? own, double[][] values, IReadOnlyList<string>? levels)
    {
        double[]? given = own?.Text?.Codes ?? own?.Column.Numbers;
        object? Value(double value) => double.IsNaN(value) ? null : levels?[(int)value] ?? (object)value;
        _names.AddRange(own is null ? [Free(name)] : []);

        // A censored value is filled too, whether its cell or another column marks it.
        bool IsCensored(int row) =>
            levels is null
            && !double.IsNaN(values[0][row])
            && (given![row] != values[0][row] || own!.Column.IsLimit(row));
        bool IsOpen(int row) => given is null || double.IsNaN(given[row]) || IsCensored(row);
        if (Enumerable.Range(0, values[0].Length).Any(IsOpen))
        {
            _fills[own?.Column.Place ?? _names.Count - 1] = (draw, row) =>
                IsOpen(row) ? Value(values[draw][row]) : null;
        }
    }

    /// <summary>Text keeps its separator, its decimal mark and, unless it gains columns, its other lines.</summary>
    public void Write(TextWriter writer, CancellationToken token)
    {
        Column? nested = draft.Columns.FirstOrDefault(column => column.Aside == Column.Nested);
        Refuse.If(nested is not null, $"CSV cannot hold column {nested}; --exclude it, or write Parquet");
        (char separator, int[] places, int width) = (_file.Separator ?? ',', Places, _file.Names.Length);
        HashSet<int> percents = [.. draft.Columns.Where(own => own.Units.ContainsKey('%')).Select(own => own.Place)];
        string Spell(object? value, bool isPercent = false)
        {
            string text = isPercent && value is double share ? $"{Cell.Spell(100 * share)}%" : Cell.Spell(value);
            text = value is double && draft.Mark == DecimalMark.Comma ? text.Replace('.', ',') : text;
            bool isText = value is Formula || (value is string && !Spelling.TryParse(text, out _));
            return isText ? CsvWriter.Quote(text, separator) : (text.Contains(separator) ? $"\"{text}\"" : text);
        }

        foreach ((int draw, Row row) in from draw in Draws from row in _file.Kept select (draw, row))
        {
            token.ThrowIfCancellationRequested();
            bool isData = _rowAt.ContainsKey(row.Line);
            bool isHeader = !isData && row.Line == _file.HeaderLine;
            int shift = isHeader ? _file.Unlisted : 0;
            string Own(int place) => row.Values is null ? $"{row.Raw(place)}" : Spell(row.Value(place));
            string At(int place) =>
                Fill(place, draw, row.Line) is { } fill
                    ? Spell(fill, percents.Contains(place))
                    : (isHeader && place >= width ? Spell(_names[place]) : Own(place - shift));
            bool isCut = isData || isHeader || (row.Line > _file.HeaderLine && row.Count == width);
            IEnumerable<string> rest = Enumerable.Range(0, row.Count).Skip(isCut ? width : 0).Select(Own);
            if (isData || (draw == 0 && (isHeader || _names.Count == width)))
            {
                writer.Write(string.Join(separator, (isCut ? places : []).Skip(shift).Select(At).Concat(rest)) + "\n");
            }
        }
    }

    /// <summary>A filled column keeps its type if that can hold the new values, and any other stays as it is.</summary>
    public void Write(ParquetSink sink, CancellationToken token)
    {
        Row[] rows = _file.Batches.Count > 0 ? [] : [.. _file.Kept.Where(IsInTable)];
        RecordBatch[] batches = rows is [] ? [.. _file.Batches.Cast<RecordBatch>()] : [FromRows(rows)];
        (Schema source, int[] places) = (batches[0].Schema, Places);
        IEnumerable<int> lines = rows is [] ? Enumerable.InfiniteSequence(1, 1) : rows.Select(row => row.Line);
        IEnumerable<int> LinesOf(RecordBatch batch, int place) =>
            lines.Skip(batches.Take(place).Sum(own => own.Length)).Take(batch.Length);
        IArrowArray[] Filled(int place)
        {
            IArrowArray?[] pieces =
            [
                .. Draws.SelectMany(_ => batches, (_, own) => own.Arrays.ElementAtOrDefault(place)),
            ];
            var fills = Draws.SelectMany(
                _ => batches.Select(LinesOf),
                (draw, own) => own.Select(line => Fill(place, draw, line)).ToArray()
            );
            return _fills.ContainsKey(place) ? ParquetSink.Filled(pieces, [.. fills]) : [.. pieces!];
        }

        IArrowArray[][] columns = [.. places.Select(Filled)];
        Field FieldOf(int place, IArrowArray[] own) =>
            _fills.ContainsKey(place) ? new(_names[place], own[0].Data.DataType, true) : source.FieldsList[place];
        Field[] fields = [.. places.Zip(columns, FieldOf)];

        // By its notes, pandas would cast a column that now has fractions back to integers.
        bool IsRecast(Field own) => own.DataType is DoubleType && source[own.Name]?.DataType is not DoubleType;
        string Recast(Match entry) =>
            fields.Any(own => own.Name == Regex.Unescape(entry.Groups[2].Value) && IsRecast(own))
                ? $"{entry.Groups[1]}\"pandas_type\": \"float64\", \"numpy_type\": \"float64\""
                : entry.Value;
        var notes = source.Metadata?.ToDictionary(own => own.Key, own => PandasType().Replace(own.Value, Recast));
        for (int piece = 0; piece < columns[0].Length; piece++)
        {
            token.ThrowIfCancellationRequested();
            sink.Write(
                new RecordBatch(new(fields, notes), columns.Select(own => own[piece]), columns[0][piece].Length)
            );
        }
    }

    [GeneratedRegex("""("field_name": "((?:[^"\\]|\\.)*)", )"pandas_type": "[^"]*", "numpy_type": "[^"]*["]""")]
    private static partial Regex PandasType();

    // A plus sign or a bare exponent marks a code, such as a telephone number.
    [GeneratedRegex(@"^\s*(\+|\d+[eE]\d)")]
    private static partial Regex Code();

    private string Free(string name) => Places.Any(own => Cell.IsNamed(name, [_names[own]])) ? Free(name + "_") : name;

    private object? Fill(int place, int draw, int line) =>
        _rowAt.TryGetValue(line, out int row) ? _fills.GetValueOrDefault(place)?.Invoke(draw, row) : null;

    // A line of nothing but separators is a row too, although nothing fills it.
    private bool IsInTable(Row row) =>
        _rowAt.ContainsKey(row.Line)
        || (row.Line > _file.HeaderLine && (row.Width, row.Count) == (0, _file.Names.Length));

    // A column becomes doubles only if they hold all that its cells say.
    private RecordBatch FromRows(Row[] rows)
    {
        IArrowArray Build(string name, int place)
        {
            Column? own = draft.Columns.FirstOrDefault(column => column.Place == place);
            double[] numbers =
            [
                .. rows.Select(row => _rowAt.TryGetValue(row.Line, out int at) ? own?.Numbers[at] ?? 0 : double.NaN),
            ];
            string?[] texts = [.. rows.Select(row => row[place].IsEmpty ? null : $"{row[place]}")];
            bool IsPlain(IGrouping<double, string> same) =>
                Math.Abs(same.Key) < 1e15
                    ? same.Distinct().ToArray() is [var text] && !Code().IsMatch(text)
                    : same.All(cell => Cell.IsPlainMark(cell));
            bool AreAllPlain() =>
                own is { IsPadded: false, HasLimits: false }
                && own.Units.Keys.All('\0'.Equals)
                && numbers.Zip(texts).GroupBy(cell => cell.First, cell => cell.Second?.Trim() ?? "").All(IsPlain);
            bool isNumeric = own is { Kind: CellKind.Number, HasCodes: false, FirstStray: < 0 };
            return isNumeric && (_fills.ContainsKey(place) || AreAllPlain())
                ? ParquetSink.Numbers(numbers)
                : ParquetSink.Texts(texts);
        }

        return ParquetSink.BatchOf(_names, [.. _file.Names.Select(Build)]);
    }
}

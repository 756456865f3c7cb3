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
        if (given?.Any(double.IsNaN) != false)
        {
            _fills[own?.Column.Place ?? _names.Count - 1] = (draw, row) =>
                double.IsNaN(given?[row] ?? double.NaN) ? Value(values[draw][row]) : null;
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
        RecordBatch[] batches = _file.Batches.Count > 0 ? [.. _file.Batches.Cast<RecordBatch>()] : [FromRows()];
        int[] lines = _file.Batches.Count > 0 ? [.. Enumerable.Range(1, batches.Sum(own => own.Length))] : draft.Lines;
        (Schema source, int[] places, HashSet<string> cast) = (batches[0].Schema, Places, []);
        Field FieldOf(int place)
        {
            IArrowType? own = source.FieldsList.ElementAtOrDefault(place)?.DataType;
            var fills = Draws.SelectMany(_ => lines, (draw, line) => Fill(place, draw, line)).OfType<object>();
            IArrowType type = own switch
            {
                IntegerType { IsSigned: true, BitWidth: var bits }
                    when fills.All(value =>
                        value is double number
                        && number % 1 == 0
                        && Math.Abs(number) < Math.ScaleB(1, Math.Min(bits, 32) - 1)
                    ) => own,
                BooleanType when fills.All(value => bool.TryParse(value as string, out _)) => own,
                _ when fills.Any(value => value is string) || own is StringType or BooleanType => StringType.Default,
                _ => own as FloatType ?? (IArrowType)DoubleType.Default,
            };
            _ = type is DoubleType && type != own && cast.Add(_names[place]);
            return new(_names[place], type, true);
        }

        // By its notes, pandas would cast a column that now has fractions back to integers.
        Field[] fields = [.. places.Select(own => _fills.ContainsKey(own) ? FieldOf(own) : source.FieldsList[own])];
        string Recast(Match entry) =>
            cast.Contains(Regex.Unescape(entry.Groups[2].Value))
                ? $"{entry.Groups[1]}\"pandas_type\": \"float64\", \"numpy_type\": \"float64\""
                : entry.Value;
        Schema schema = new(
            fields,
            source.Metadata?.ToDictionary(own => own.Key, own => PandasType().Replace(own.Value, Recast))
        );
        for (int piece = 0, start = 0; piece < draws * batches.Length; piece++)
        {
            token.ThrowIfCancellationRequested();
            (int draw, RecordBatch batch) = (piece / batches.Length, batches[piece % batches.Length]);
            IArrowArray Filled(int place, Field field)
            {
                Func<int, object?>? read = place < batch.ColumnCount ? ParquetSource.Reader(batch.Column(place)) : null;
                object? At(int line, int row) => Fill(place, draw, line) ?? read?.Invoke(row);
                IEnumerable<object?> cells = lines.Skip(start).Take(batch.Length).Select(At);
                return _fills.ContainsKey(place) ? ParquetSink.Build(field.DataType, [.. cells]) : batch.Column(place);
            }

            sink.Write(new RecordBatch(schema, [.. places.Zip(fields, Filled)], batch.Length));
            start = (start + batch.Length) % lines.Length;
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

    // A column becomes doubles only if they hold all that its cells say.
    private RecordBatch FromRows()
    {
        Row[] rows = [.. _file.Kept.IntersectBy(draft.Lines, row => row.Line)];
        IArrowArray Build(string name, int place)
        {
            Column? own = draft.Columns.FirstOrDefault(column => column.Place == place);
            bool IsPlain(int row) => Math.Abs(own.Numbers[row]) < 1e15 || Cell.IsPlainMark(rows[row][place].Trim());
            bool isPlain = own?.IsPadded == false && own.Units.Keys.All('\0'.Equals) && own.Rows.All(IsPlain);
            bool isNumeric = own is { Kind: CellKind.Number, HasCodes: false, FirstStray: < 0 };
            IEnumerable<string?> texts = rows.Select(row => row[place].IsEmpty ? null : $"{row[place]}");
            isPlain =
                isPlain
                && texts
                    .Zip(own!.Numbers)
                    .Where(cell => !double.IsNaN(cell.Second))
                    .GroupBy(cell => cell.Second, cell => cell.First!.Trim())
                    .All(same => same.Distinct().ToArray() is [var text] && !Code().IsMatch(text));
            return isNumeric && (isPlain || _fills.ContainsKey(place))
                ? ParquetSink.Numbers(own!.Numbers)
                : ParquetSink.Build(StringType.Default, [.. texts]);
        }

        return ParquetSink.BatchOf(_names, [.. _file.Names.Select(Build)]);
    }
}

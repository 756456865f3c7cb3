using Apache.Arrow;
using Apache.Arrow.Types;

namespace VineFunctional.Tables;

/// <summary>Writes a table's source again, with only the gaps of its variables changed.</summary>
internal sealed class FilledTable
{
    private readonly TableDraft _draft;
    private readonly int[] _lines;
    private readonly int _draws;

    // By the place of a column in the file, and then for each new column: what each draw puts in a row, if anything.
    private readonly Dictionary<int, Func<int, int, object?>> _fills = [];
    private readonly List<(string Name, Func<int, int, object?> Fill)> _added = [];

    public FilledTable(TableDraft draft, Variable[] variables, int[] lines, Imputation filled, bool numbersDraws)
    {
        (_draft, _lines, _draws) = (draft, lines, filled.Count);
        foreach (string name in filled.Names)
        {
            IReadOnlyList<string>? levels = filled.Levels(name);
            Variable? own = System.Array.Find(variables, variable => variable.Name == name);
            double[][] draws = [.. Enumerable.Range(0, _draws).Select(draw => filled.Column(name, draw))];
            object? Fill(int draw, int row) =>
                double.IsNaN(draws[draw][row]) || (own is not null && !double.IsNaN(own.Values[row])) ? null
                : levels is null ? draws[draw][row]
                : levels[(int)draws[draw][row]];
            if (own is null)
            {
                _added.Add((name, Fill));
            }
            else if (own.Values.Any(double.IsNaN))
            {
                _fills[own.Column.Place] = Fill;
            }
        }

        string free = "draw";
        while (NameMatch.Find(free, [.. draft.File.Names, .. filled.Names]) is not null)
        {
            free += "_";
        }

        _added.AddRange(numbersDraws ? [(free, (draw, _) => draw + 1.0)] : []);
    }

    private TableBuilder File => _draft.File;

    /// <summary>Text keeps its separator, its decimal mark and, unless it gains columns, its titles and footers.</summary>
    public void Write(TextWriter writer, CancellationToken token)
    {
        char separator = File.Separator ?? ',';
        Dictionary<int, int> rowAt = _lines.Index().ToDictionary(own => own.Item, own => own.Index);
        Dictionary<int, Column> columns = _draft.Columns.ToDictionary(column => column.Place);
        int top = _lines.Min();
        string Spell(object? value, Column? column = null) =>
            value switch
            {
                double number when column?.Unit == '%' => Spell((double)((decimal)number * 100)) is var text && text is ['"', ..] ? text.Insert(text.Length - 1, "%") : text + "%",
                double number when _draft.Mark == DecimalMark.Comma && File.Separator is not null => Cell.Spell(number).Replace('.', ',') is var text && separator == ',' ? $"\"{text}\"" : text,
                string text => CsvWriter.Quote(text, separator),
                Formula(var text) => CsvWriter.Quote(text, separator),
                _ when value == ParquetSource.Nested => throw new ArgumentException($"{File.Source}: column {column} holds nested or binary values, which CSV cannot; write Parquet, or leave it out with --exclude"),
                _ => Cell.Spell(value),
            };

        for (int draw = 0; draw < _draws; draw++)
        {
            foreach (Row row in File.AllRows)
            {
                token.ThrowIfCancellationRequested();
                bool isData = rowAt.TryGetValue(row.Line, out int index);
                bool isHeader = !isData && row.Line == File.HeaderLine;
                if (isData || (draw == 0 && (_added.Count == 0 || (row.Line >= File.HeaderLine && row.Line < top))))
                {
                    // R gives its row names no cell in the header.
                    int shift = isHeader && File.HasUnlistedRowNames ? 1 : 0;
                    int count = isData || isHeader || _added.Count > 0 ? Math.Max(File.Names.Length - shift, row.Width) : row.Count;
                    IEnumerable<string> cells =
                        from place in Enumerable.Range(0, _added.Count == 0 && row.Values is null ? Math.Max(row.Count, _fills.Keys.DefaultIfEmpty().Max() * (isData ? 1 : 0)) : count)
                        where row.Line < File.HeaderLine || !_draft.Excluded.Contains(place + shift)
                        let fill = isData ? _fills.GetValueOrDefault(place)?.Invoke(draw, index) : null
                        select fill is null && row.Values is null ? row.Raw(place).ToString() : Spell(fill ?? row.Value(place), fill is null && row.Value(place) is double ? null : columns.GetValueOrDefault(place));
                    writer.Write(string.Join(separator, cells.Concat(_added.Select(added => Spell(isData ? added.Fill(draw, index) : (isHeader ? added.Name : null))))) + "\n");
                }
            }
        }
    }

    /// <summary>A filled column keeps its type if that can hold the new values, and every other column as it is.</summary>
    public void Write(ParquetSink sink, CancellationToken token)
    {
        RecordBatch[] batches = File.Batches is List<RecordBatch> own ? [.. own] : [FromRows()];
        Schema schema = batches[0].Schema;
        int[] starts = [.. batches.Select((_, place) => batches.Take(place).Sum(batch => batch.Length))];
        (int Draw, int Batch)[] pieces = [.. Enumerable.Range(0, _draws).SelectMany(_ => batches.Index(), (draw, batch) => (draw, batch.Index))];
        IArrowArray[] Filled(Func<int, int, object?> fill, int? place)
        {
            object?[][] values = System.Array.ConvertAll(pieces, piece =>
            {
                Func<int, object?>? read = place is null ? null : ParquetSource.Reader(batches[piece.Batch].Column(place.Value));
                return Enumerable.Range(0, batches[piece.Batch].Length).Select(row => fill(piece.Draw, starts[piece.Batch] + row) ?? read?.Invoke(row)).ToArray();
            });
            IArrowType[] types = [.. place is null ? [] : (IArrowType[])[schema.FieldsList[place.Value].DataType], values.Any(piece => piece.OfType<string>().Any()) ? StringType.Default : DoubleType.Default];
            return types.Select(type => System.Array.ConvertAll(values, piece => ParquetSink.TryBuild(type, piece)!)).First(arrays => !arrays.Contains(null));
        }

        List<(Field Field, IArrowArray[] Arrays)> columns =
        [
            .. from column in _draft.Columns
            where column.Name.Length > 0 || column.Kind != CellKind.Missing
            let field = schema.FieldsList[column.Place]
            let arrays = _fills.TryGetValue(column.Place, out var fill) ? Filled(fill, column.Place) : System.Array.ConvertAll(pieces, piece => batches[piece.Batch].Column(column.Place))
            select (_fills.ContainsKey(column.Place) ? new(field.Name, arrays[0].Data.DataType, field.IsNullable, field.Metadata) : field, arrays),
            .. from added in _added let arrays = Filled(added.Fill, null) select (new Field(added.Name, arrays[0].Data.DataType, true), arrays),
        ];

        // pandas would cast a column that now has fractions back to its integers.
        bool keepsNotes = _fills.Keys.All(place => schema.FieldsList[place].DataType is not IntegerType || columns.Exists(column => column.Field.Name == schema.FieldsList[place].Name && column.Field.DataType is IntegerType));
        schema = new(columns.Select(column => column.Field), keepsNotes ? schema.Metadata : null);
        for (int piece = 0; piece < pieces.Length; piece++)
        {
            token.ThrowIfCancellationRequested();
            sink.Write(schema, [.. columns.Select(column => column.Arrays[piece])]);
        }
    }

    // A column becomes doubles only if they hold all that its cells say.
    private RecordBatch FromRows()
    {
        Row[] rows = [.. File.Kept!.IntersectBy(_lines, row => row.Line)];
        IArrowArray Build(int place)
        {
            Column? column = System.Array.Find(_draft.Columns, column => column.Place == place);
            bool isNumeric =
                column is { Kind: CellKind.Number, FirstStray: < 0 }
                && (_fills.ContainsKey(place) || (column is { Unit: Spelling.None, IsPadded: false, HasCodes: false } && !column.Numbers.Any(value => Math.Abs(value) >= 1e15) && rows.Index().All(own => !double.IsNaN(column.Numbers[own.Index]) || Cell.IsPlainMark(own.Item[place].Trim()))))
                && !column.HasCodes;
            object?[] values = isNumeric
                ? [.. column!.Numbers.Select(value => double.IsNaN(value) ? null : (object)value)]
                : System.Array.ConvertAll(rows, row => row.Value(place) ?? (row[place].IsEmpty ? null : row[place].ToString()));
            IArrowType type = isNumeric ? DoubleType.Default : (values.All(value => value is null or DateTime) ? new TimestampType(TimeUnit.Microsecond, (string?)null) : StringType.Default);
            return ParquetSink.TryBuild(type, values)!;
        }

        IArrowArray[] arrays = [.. Enumerable.Range(0, File.Names.Length).Select(Build)];
        return new(new(File.Names.Zip(arrays, (name, array) => new Field(name.Length > 0 ? name : "index", array.Data.DataType, true)), null), arrays, rows.Length);
    }
}

using Apache.Arrow;
using Apache.Arrow.Types;

namespace VineFunctional.Tables;

/// <summary>Writes a table's source again, with only the gaps of its variables changed.</summary>
internal sealed class FilledTable
{
    private readonly TableDraft _draft;
    private readonly TableBuilder _file;
    private readonly int _draws;

    // The source's names, and then those of new columns.
    private readonly List<string> _names;

    // By a column's place: what each draw puts in a row, if anything.
    private readonly Dictionary<int, Func<int, int, object?>> _fills = [];

    public FilledTable(TableDraft draft, Variable[] variables, Imputation filled, bool numbersDraws)
    {
        (_draft, _file, _draws, _names) = (draft, draft.File, filled.Count, [.. draft.File.Names]);
        foreach (string name in filled.Names)
        {
            (IReadOnlyList<string>? levels, Variable? own) = (
                filled.Levels(name),
                variables.FirstOrDefault(one => one.Name == name)
            );
            double[][] draws = [.. Enumerable.Range(0, _draws).Select(draw => filled.Column(name, draw))];
            _names.AddRange(own is null ? [name] : []);
            if (own?.Values.Any(double.IsNaN) != false)
            {
                _fills[own?.Column.Place ?? _names.Count - 1] = (draw, row) =>
                    double.IsFinite(own?.Values[row] ?? double.NaN) || double.IsNaN(draws[draw][row])
                        ? null
                        : levels?[(int)draws[draw][row]] ?? (object)draws[draw][row];
            }
        }

        if (numbersDraws)
        {
            _fills[_names.Count] = (draw, _) => draw + 1.0;
            _names.Add(
                Enumerable
                    .Range(0, _names.Count + 1)
                    .Select(own => "draw".PadRight(4 + own, '_'))
                    .First(own => !Column.IsAmong(_names, own))
            );
        }
    }

    private int[] Places =>
        [.. _draft.Columns.Select(own => own.Place), .. Enumerable.Range(0, _names.Count).Skip(_file.Names.Length)];

    /// <summary>Text keeps its separator, its decimal mark and, unless it gains columns, its titles and footers.</summary>
    public void Write(TextWriter writer, CancellationToken token)
    {
        Column? nested = _draft.Columns.FirstOrDefault(column => column.Aside == Column.Nested);
        Refuse.For(
            nested is null
                ? null
                : $"{_file.Source}: column {nested} holds {Column.Nested}; write Parquet, or --exclude it"
        );
        (char separator, int[] places, bool grows) = (
            _file.Separator ?? ',',
            Places,
            _names.Count > _file.Names.Length
        );
        Dictionary<int, int> rowAt = _draft.Lines.Index().ToDictionary(own => own.Item, own => own.Index);
        HashSet<int> percents = [.. _draft.Columns.Where(own => own.Units.ContainsKey('%')).Select(own => own.Place)];
        string Spell(object? value, bool isPercent = false)
        {
            string text =
                isPercent && value is double share
                    ? $"{Cell.Spell(Cell.Parse($"{Cell.Spell(share)}e2") is var own && double.IsNaN(own) ? 100 * share : own)}%"
                    : Cell.Spell(value);
            text = value is double && _draft.Mark == DecimalMark.Comma ? text.Replace('.', ',') : text;
            return value is string or Formula
                ? CsvWriter.Quote(text, separator)
                : (text.Contains(separator) ? $"\"{text}\"" : text);
        }

        foreach (
            (int draw, Row row) in Enumerable.Range(0, _draws).SelectMany(_ => _file.Kept, (draw, row) => (draw, row))
        )
        {
            token.ThrowIfCancellationRequested();
            bool isData = rowAt.TryGetValue(row.Line, out int index);
            bool isHeader = !isData && row.Line == _file.HeaderLine;
            int shift = isHeader ? _file.Unlisted : 0;
            string Own(int place) => row.Values is null ? $"{row.Raw(place)}" : Spell(row.Value(place));
            string At(int place) =>
                isData && _fills.GetValueOrDefault(place)?.Invoke(draw, index) is { } fill
                    ? Spell(fill, percents.Contains(place))
                : isHeader && place >= _file.Names.Length ? Spell(_names[place])
                : Own(place - shift);
            IEnumerable<int> all = Enumerable.Range(0, row.Count);
            if (isData || (draw == 0 && (isHeader || !grows)))
            {
                bool isCut = isData || isHeader || (row.Line > _file.HeaderLine && row.Count == _file.Names.Length);
                IEnumerable<string> cells = isCut
                    ? places.Skip(shift).Select(At).Concat(all.Skip(_file.Names.Length).Select(Own))
                    : all.Select(Own);
                writer.Write(string.Join(separator, cells) + "\n");
            }
        }
    }

    /// <summary>A filled column keeps its type if that can hold the new values, and any other stays as it is.</summary>
    public void Write(ParquetSink sink, CancellationToken token)
    {
        RecordBatch[] batches = _file.Batches.Count > 0 ? [.. _file.Batches.Cast<RecordBatch>()] : [FromRows()];
        Schema source = batches[0].Schema;
        Field FieldOf(int place)
        {
            Field? own = source.FieldsList.ElementAtOrDefault(place);
            object?[] fills = _fills.TryGetValue(place, out var fill)
                ?
                [
                    .. from draw in Enumerable.Range(0, _draws)
                    from row in _draft.Columns[0].Rows
                    select fill(draw, row),
                ]
                : [];
            bool areWhole = fills.All(value => value is null || (value is double number && number == (int)number));
            bool areFlags = fills.All(value => value is null || bool.TryParse(value as string, out _));
            bool isText = fills.Any(value => value is string);
            IArrowType type = own?.DataType switch
            {
                Int32Type or Int64Type when areWhole => own.DataType,
                BooleanType when areFlags => own.DataType,
                FloatType when !isText => own.DataType,
                _ => isText || own?.DataType is StringType or BooleanType ? StringType.Default : DoubleType.Default,
            };
            return fill is null ? own! : new(own?.Name ?? _names[place], type, true);
        }

        // By its notes, pandas would cast a column that now has fractions back to integers.
        int[] places =
        [
            .. Places.Where(place =>
                _names[place] != "" || _draft.Columns.Any(own => own.Place == place && own.Kind != CellKind.Missing)
            ),
        ];
        Field[] fields = [.. places.Select(FieldOf)];
        bool isCast = places
            .Zip(fields)
            .Any(own =>
                source.FieldsList.ElementAtOrDefault(own.First)?.DataType is IntegerType
                && own.Second.DataType is not IntegerType
            );
        for (int piece = 0, start = 0; piece < _draws * batches.Length; piece++)
        {
            token.ThrowIfCancellationRequested();
            (int draw, RecordBatch batch) = (piece / batches.Length, batches[piece % batches.Length]);
            IArrowArray Filled(int place, Field field)
            {
                Func<int, object?>? read = place < batch.ColumnCount ? ParquetSource.Reader(batch.Column(place)) : null;
                object? At(int row) => _fills[place](draw, start + row) ?? read?.Invoke(row);
                return _fills.ContainsKey(place)
                    ? ParquetSink.Build(field.DataType, [.. Enumerable.Range(0, batch.Length).Select(At)])
                    : batch.Column(place);
            }

            sink.Write(new(fields, isCast ? null : source.Metadata), [.. places.Zip(fields, Filled)]);
            start = (start + batch.Length) % _draft.Lines.Length;
        }
    }

    // A column becomes doubles only if they hold all that its cells say.
    private RecordBatch FromRows()
    {
        Row[] rows = [.. _file.Kept.IntersectBy(_draft.Lines, row => row.Line)];
        IArrowArray Build(string name, int place)
        {
            Column? own = _draft.Columns.FirstOrDefault(column => column.Place == place);
            bool IsPlain(int row) => Math.Abs(own.Numbers[row]) < 1e15 || Cell.IsPlainMark(rows[row][place].Trim());
            bool isPlain =
                own is { IsPadded: false }
                && own.Units.Keys.All(unit => unit == Spelling.None)
                && own.Rows.All(IsPlain);
            return
                own is { Kind: CellKind.Number, HasCodes: false, FirstStray: < 0 }
                && (isPlain || _fills.ContainsKey(place))
                ? ParquetSink.Build(
                    DoubleType.Default,
                    [.. own.Numbers.Select(value => double.IsNaN(value) ? null : (object)value)]
                )
                : ParquetSink.Build(null, [.. rows.Select(row => row[place].IsEmpty ? null : $"{row[place]}")]);
        }

        IArrowArray[] arrays = [.. _file.Names.Select(Build)];
        return new(
            new(_names.Zip(arrays, (name, own) => new Field(name, own.Data.DataType, true)), null),
            arrays,
            rows.Length
        );
    }
}

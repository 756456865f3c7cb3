using Microsoft.FSharp.Collections;

namespace VineFunctional.Tables;

// Values of which only a limit is known.
public sealed partial class Table
{
    /// <summary>A column whose values may be right-censored, by cells such as &gt;12 or by another column.</summary>
    /// <param name="name">The column's name.</param>
    /// <param name="censoring">Marks, of which those of this column count if the file has their column.</param>
    /// <returns>Each row's value or limit, and whether it is a limit.</returns>
    /// <exception cref="ArgumentException">A mark is neither 0 nor 1, or an interval has an upper end.</exception>
    public (double[] Values, bool[] IsCensored) RightCensored(string name, IEnumerable<Censoring>? censoring = null)
    {
        Variable variable = Named(name);
        Censoring[] own =
        [
            .. (censoring ?? []).Where(mark => Cell.IsNamed(mark.Variable, [name]) && HasColumn(mark.Column)),
        ];
        Core.RawTable table = Including(own.Select(mark => mark.Column)).ToCore();
        table = Core.CensoringModule.apply(ListModule.OfSeq(own.Select(Censoring.ToCore)), table).OrThrow();
        Core.Intervals? found = table.Intervals.TryFind(variable.Name)?.Value;
        int row = Array.FindIndex(found?.AtMost ?? [], double.IsFinite);
        return row >= 0
            ? throw Censored(variable, row, "has an upper limit, and this method takes only lower ones")
            : ([.. Values[NameMatch.PlaceOf(name, Names)]], [.. Lines.Select((_, place) => found?.Has(place) == true)]);
    }

    /// <summary>Whether the file has a column, even if the options left it out of <see cref="Names"/>.</summary>
    /// <param name="name">The column's name, in any letter case that tells it from the others.</param>
    /// <returns>False also for a column that was excluded.</returns>
    public bool HasColumn(string name) => Cell.IsNamed(name, [.. _own.Draft.Columns.Select(own => own.Name)]);

    private bool HasLimits(Variable own) => own.Column.HasLimits && LevelsOf(own) is null && own.Text is null;

    private Core.Intervals IntervalsOf(Variable own)
    {
        (double Above, double AtMost)[] ends = Pick([.. own.Column.Rows.Select(own.Column.IntervalAt)]);
        return new([.. ends.Select(cell => cell.Above)], [.. ends.Select(cell => cell.AtMost)]);
    }

    /// <summary>The values with a gap for each limit, as the core takes them.</summary>
    private double[] ExactValues(Variable own, int place) =>
        HasLimits(own)
            ? [.. Values[place].Zip(IntervalsOf(own).Above, (value, low) => double.IsNaN(low) ? value : double.NaN)]
            : Values[place];

    private void CheckExact(Variable own)
    {
        if (HasLimits(own) && Array.FindIndex(IntervalsOf(own).Above, low => !double.IsNaN(low)) is >= 0 and int row)
        {
            throw Censored(own, row, "is censored, and this method needs exact values");
        }
    }

    private ArgumentException Censored(Variable own, int row, string cause) =>
        new($"{Source.Path}: line {Lines[row]}, column {own.Column} {cause}");

    /// <summary>The table with those of these columns too that the file has, and that its options left out.</summary>
    private Table Including(IEnumerable<string> names)
    {
        string[] more = [.. names.Where(name => !Cell.IsNamed(name, Names) && HasColumn(name)).Distinct()];
        bool hasText = _own.Draft.Find(more).Any(own => own.Kind == CellKind.Text);
        return more is [] || !HasNames || _own.Options is { Columns: null, Model: null }
            ? this
            : Again(
                _own.Options with
                {
                    Columns = [.. Names, .. more],
                    Categories = _own.Options.Categories || hasText,
                }
            );
    }
}

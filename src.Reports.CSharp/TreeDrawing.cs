using Point = (double X, double Y);

namespace VineFunctional.Reports;

/// <summary>One tree of a vine, as a diagram if its labels have room, and otherwise as an outline and a map.</summary>
internal sealed class TreeDrawing(
    int number,
    (int First, int Second)[] links,
    VineEdge[] edges,
    string[] names,
    (string Name, string Color)[] groups
)
{
    /// <summary>Trees with more nodes are coloured by group, and never drawn as a diagram.</summary>
    public const int MostInDiagram = 14;

    /// <summary>Trees with more nodes open with the map.</summary>
    private const int MostInOutline = 60;

    private const string Ink = "#1d2733";

    // The least room that a diagram gets, in pixels; page.js shows the outline in less.
    private const double Width = 760;
    private const double Height = 400;

    public IEnumerable<View> Views()
    {
        string label = $"Tree {number}";
        return names.Length <= MostInDiagram
                ? [Diagram(label) is { } diagram ? diagram with { Narrow = Outline(label) } : Outline(label)]
            : names.Length <= MostInOutline ? [Outline(label), Map($"{label}, as a map")]
            : [Map(label), Outline($"{label}, with every name, family and tau")];
    }

    private string Pair(int link) =>
        edges[link].Copula.Family == Family.Independence ? "independent" : Describe(edges[link].Copula);

    /// <summary>The rings of the layout, turned and stretched until no label meets another or a foreign line.</summary>
    private View? Diagram(string label)
    {
        Point[] rings = TreeLayout.Of(links);
        string[] texts = [.. names, .. links.Select((_, link) => Pair(link))];
        double[] halves = [.. texts.Select((text, place) => 6 + (text.Length * (place < names.Length ? 4.6 : 3.6)))];
        double side = halves.Take(names.Length).Max() + 4;
        Point[] Turned(double angle)
        {
            (double sine, double cosine) = Math.SinCos(angle);
            double[] x = Stretch([.. rings.Select(at => (at.X * cosine) - (at.Y * sine))], side, Width - side);
            double[] y = Stretch([.. rings.Select(at => (at.X * sine) + (at.Y * cosine))], 20, Height - 20);
            Point[] nodes = [.. x.Zip(y)];
            return [.. nodes, .. links.Select(link => Between(nodes[link.First], nodes[link.Second], 0.5))];
        }

        // Above 1, every label's box is clear of the other boxes, and of the lines that are not its own.
        double Room(Point[] at)
        {
            double Apart(int box, Point other, double halfWidth, double halfHeight) =>
                Math.Max(
                    Math.Abs(at[box].X - other.X) / (halves[box] + halfWidth),
                    Math.Abs(at[box].Y - other.Y) / (13 + halfHeight)
                );
            IEnumerable<int> boxes = Enumerable.Range(0, at.Length);
            IEnumerable<double> fromLines =
                from box in boxes
                from link in links.Index()
                where box != link.Item.First && box != link.Item.Second && box != names.Length + link.Index
                from share in Steps(0, 1, 30)
                select Apart(box, Between(at[link.Item.First], at[link.Item.Second], share), 3, 3);
            return boxes
                .SelectMany(box => Enumerable.Range(0, box), (box, other) => Apart(box, at[other], halves[other], 13))
                .Concat(fromLines)
                .Min();
        }

        Point[] best = Steps(0.05, Math.PI, 24).Select(Turned).MaxBy(Room)!;
        IEnumerable<object> annotations = texts.Select(
            (text, place) =>
                new
                {
                    x = best[place].X,
                    y = best[place].Y,
                    text = Plain(text),
                    showarrow = false,
                    borderpad = place < names.Length ? 3 : 1,
                    bgcolor = place < names.Length ? "#eef2f6" : "white",
                    bordercolor = place < names.Length ? Ink : "white",
                    font = new { size = place < names.Length ? 14 : 12, color = Ink },
                }
        );
        return 2 * side >= Width || Room(best) < 1
            ? null
            : new(
                label,
                Lines(link => [best[links[link].First], best[links[link].Second]], 0.8),
                Frame(Width, Height, Height, annotations)
            );
    }

    /// <summary>A row for each node, indented below its parent, with the pair that joins them.</summary>
    private View Outline(string label)
    {
        (int Node, int Depth, int Link)[] rows = TreeLayout.Outline(links);
        double step = Math.Min(3, 30.0 / rows.Max(row => row.Depth));
        var at = new Point[names.Length];
        var ends = new (int Parent, int Child)[links.Length];
        string[] texts = new string[names.Length];
        foreach ((int place, (int node, int depth, int link)) in rows.Index())
        {
            at[node] = (Math.Round(2 + (step * depth), 2), rows.Length - place - 0.5);
            texts[node] = $" {Plain(names[node])}";
            if (link >= 0)
            {
                ends[link] = (links[link].First + links[link].Second - node, node);
                texts[node] += $"  <span style=\"fill:#5b6775\">{Pair(link)}</span>";
            }
        }

        Point[] Elbow(int link) =>
            [at[ends[link].Parent], (at[ends[link].Parent].X, at[ends[link].Child].Y), at[ends[link].Child]];
        int Letters(int node, int link) => names[node].Length + 3 + (link < 0 ? 0 : Pair(link).Length);
        bool colored = names.Length > MostInDiagram;
        return new(
            label,
            [.. Lines(Elbow, 0.4), .. Nodes(at, texts, "markers+text", 9)],
            Frame(100, rows.Length, (rows.Length * (colored ? 18 : 28)) + (colored ? 60 : 0), [], colored)
        )
        {
            LeastWidth = (int)rows.Max(row => 7 * Letters(row.Node, row.Link) / (1 - (at[row.Node].X / 100))),
        };
    }

    private View Map(string label)
    {
        Point[] at = TreeLayout.Of(links);
        Point[] middles = [.. links.Select(link => Between(at[link.First], at[link.Second], 0.5))];
        Trace pairs = new(
            "markers",
            middles.Select(own => own.X),
            middles.Select(own => own.Y),
            Marker: new(null, Opacity: 0),
            Text: links.Select((link, place) => Plain($"{names[link.First]} with {names[link.Second]}: {Pair(place)}")),
            Hoverinfo: "text",
            Showlegend: false
        );
        return new(
            label,
            [
                .. Lines(link => [at[links[link].First], at[links[link].Second]], 0.25),
                pairs,
                .. Nodes(at, [.. names.Select(Plain)], "markers", names.Length > MostInOutline ? 6 : 11),
            ],
            Frame(null, null, 640, [], legend: true)
        );
    }

    private IEnumerable<object> Lines(Func<int, Point[]> route, double thickness) =>
        Enumerable
            .Range(0, links.Length)
            .GroupBy(link => (int)Math.Round(edges[link].Copula.Tau * 10))
            .Select(group =>
            {
                Trace line = Trace.Paths(group.Select(route)) with { Showlegend = false };
                string color =
                    group.Key == 0 ? "#a3aeba"
                    : group.Key > 0 ? "#7fa8d0"
                    : "#dd8b83";
                return line with { Line = new(color, 1 + (thickness * Math.Abs(group.Key))) };
            });

    private IEnumerable<object> Nodes(Point[] at, string[] texts, string mode, int size) =>
        Enumerable
            .Range(0, names.Length)
            .GroupBy(node => names.Length > MostInDiagram ? groups[node] : (Name: "", Color: Ink))
            .OrderByDescending(group => group.Count())
            .Select(group => new
            {
                name = Plain(group.Key.Name),
                mode,
                hoverinfo = "text",
                textposition = "middle right",
                cliponaxis = false,
                textfont = new { size = 12, color = Ink },
                x = group.Select(node => at[node].X),
                y = group.Select(node => at[node].Y),
                text = group.Select(node => texts[node]),
                marker = new { size, color = group.Key.Color },
            });

    private static object Frame(
        double? right,
        double? top,
        double height,
        IEnumerable<object> annotations,
        bool legend = false
    ) =>
        new
        {
            height,
            annotations,
            showlegend = legend,
            xaxis = Hidden(right),
            yaxis = Hidden(top),
            margin = new
            {
                t = 5,
                r = 0,
                b = 5,
                l = 0,
            },
        };

    private static Axis Hidden(double? end) => new(Range: end is { } known ? [0, known] : null, Visible: false);

    private static Point Between(Point from, Point to, double share) =>
        (Math.Round(from.X + ((to.X - from.X) * share), 3), Math.Round(from.Y + ((to.Y - from.Y) * share), 3));

    private static double[] Stretch(double[] values, double from, double to)
    {
        (double low, double span) = (values.Min(), values.Max() - values.Min());
        return
        [
            .. values.Select(value => Math.Round(from + ((to - from) * (span > 1e-9 ? (value - low) / span : 0.5)))),
        ];
    }
}

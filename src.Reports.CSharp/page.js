// Below this width a view gives way to its narrow form, if it has one.
const narrowWidth = 760;

function layoutOf(view, width) {
  const layout = {
    width: Math.max(width, view.leastWidth ?? 0),
    height: 440,
    margin: { t: 30, r: 20, b: 50, l: 50 },
    font: { family: "system-ui, sans-serif" },
    showlegend: false,
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    ...view.layout,
  };
  if (view.square) {
    layout.width = layout.height = Math.min(width, 560);
    layout.margin = { t: 30, r: 30, b: 56, l: 56, autoexpand: false };
  }
  for (const axis of ["xaxis", "yaxis"]) layout[axis] = { automargin: !view.square, ...layout[axis] };
  return layout;
}

function showFigure(section) {
  const views = JSON.parse(section.querySelector("script").textContent);
  const target = section.querySelector(".plot");
  const choice = section.querySelector("select");
  let width;
  const draw = () => {
    const index = choice?.selectedIndex ?? 0;
    width = section.clientWidth;
    const view = (width < narrowWidth && views[index].narrow) || views[index];
    const { traces, layout } = structuredClone({ traces: view.traces, layout: layoutOf(view, width) });
    // On a touch screen a drag scrolls the page.
    if (matchMedia("(pointer: coarse)").matches && !layout.scene) layout.dragmode = false;
    Plotly.newPlot(target, traces, layout, { displaylogo: false }).then(() => { target.dataset.drawn = index; });
  };
  choice?.addEventListener("change", draw);
  addEventListener("resize", () => { if (section.clientWidth !== width) draw(); });
  draw();
}

const collator = new Intl.Collator("en", { numeric: true });

// Cells that begin with a number sort by it. Empty cells come last in either direction.
function compareCells(a, b, direction) {
  if (a === "" || b === "") return (a === "") - (b === "");
  const [x, y] = [parseFloat(a), parseFloat(b)];
  return direction * (Number.isNaN(x) - Number.isNaN(y) || x - y || collator.compare(a, b));
}

// A long table keeps its later rows as JSON. They take part in sorting, and a button shows them.
function makeSortable(section) {
  const body = section.querySelector("tbody");
  const headings = [...section.querySelectorAll("thead th")];
  const original = [...body.rows]
    .map((row) => [...row.cells].map((cell) => cell.textContent))
    .concat(JSON.parse(section.querySelector("script")?.textContent ?? "[]"));
  let [rows, shown] = [original, body.rows.length];
  const fill = () => {
    const lines = document.createDocumentFragment();
    for (const row of rows.slice(0, shown)) {
      const line = lines.appendChild(document.createElement("tr"));
      row.forEach((textContent, column) =>
        Object.assign(line.insertCell(), { textContent, className: headings[column].className }));
    }
    body.replaceChildren(lines);
  };
  headings.forEach((heading, column) => heading.querySelector("button")?.addEventListener("click", () => {
    const order = heading.ariaSort ? { ascending: "descending" }[heading.ariaSort] : "ascending";
    for (const other of headings) other.ariaSort = other === heading ? order ?? null : null;
    const direction = order === "ascending" ? 1 : -1;
    rows = order ? [...original].sort((a, b) => compareCells(a[column], b[column], direction)) : original;
    fill();
  }));
  section.querySelector(".more button")?.addEventListener("click", () => {
    shown = rows.length;
    section.querySelector(".more").remove();
    fill();
  });
}

document.querySelectorAll("section.numbers").forEach(makeSortable);
document.querySelectorAll("section.figure").forEach(showFigure);

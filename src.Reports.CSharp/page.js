for (const section of document.querySelectorAll("section.figure")) {
  const views = JSON.parse(section.querySelector("script").textContent);
  const target = section.querySelector(".plot");
  const draw = (index) => {
    const layout = { margin: { t: 20, r: 20 }, font: { family: "system-ui, sans-serif" }, showlegend: false, ...views[index].layout };
    for (const axis of ["xaxis", "yaxis"]) layout[axis] = { automargin: true, ...layout[axis] };
    Plotly.newPlot(target, views[index].traces, layout, { displaylogo: false, responsive: true })
      .then(() => { target.dataset.drawn = index; });
  };
  section.querySelector("select")?.addEventListener("change", (event) => draw(event.target.selectedIndex));
  draw(0);
}

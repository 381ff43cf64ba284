"use strict";

const offsetTitle = (view) => (view.byRatio ? "Offset ratio (m/m)" : "Offset (m)");

function drawBands(view) {
  const entries = Object.entries(view.bands);
  // One band at a time, since several would hide the lines.
  const menu = document.getElementById("band"), wanted = menu.value;
  menu.replaceChildren(...entries.map(([model]) => new Option(modelLabel(model), model)), new Option("none", "none"));
  const width = (band) => Math.max(...band.low.map(Math.abs), ...band.high.map(Math.abs));
  const closest = [...entries].sort(([, one], [, other]) => width(one) - width(other))[0]?.[0] ?? "none";
  menu.value = menu.dataset.chosen && (wanted in view.bands || wanted === "none") ? wanted : closest;
  menu.onchange = () => { menu.dataset.chosen = "yes"; drawBands(view); };
  const bands = entries.filter(([model]) => model === menu.value).map(([model, band]) => ({
    x: [...band.ratio, ...[...band.ratio].reverse()], y: [...band.high, ...[...band.low].reverse()],
    mode: "lines", fill: "toself", fillcolor: `${MODELS[model].color}14`,
    line: { width: 0.5, color: `${MODELS[model].color}66` }, legendgroup: model, showlegend: false, hoverinfo: "skip",
  }));
  const medians = entries.map(([model, band]) => modelLine(model, band.ratio, band.median, {
    customdata: band.wells, hovertemplate: "%{y:.2f} ms at %{x}, %{customdata} wells",
  }));
  // One outlier must not flatten the medians. A double click shows all.
  const span = (keys) => Math.max(...entries.flatMap(([, band]) => keys.flatMap((key) => band[key].map(Math.abs))));
  const limit = Math.max(2 * span(["median"]), 3 * DATA.tolerance);
  const range = span(["low", "high"]) > limit ? { range: [-limit, limit] } : {};
  draw("bands", [...bands, ...medians], {
    xaxis: axis(offsetTitle(view)), yaxis: axis(`Error against the ${view.reference} (ms)`, range),
    shapes: [toleranceStrip()],
  });
}

function drawWins(view) {
  const wins = view.slantWins;
  if (!wins) return drawMessage("wins", "This study does not test both models.");
  if (!wins.ratio.length) return drawMessage("wins", "The two are the same medium here.");
  const line = modelLine("slant", wins.ratio, wins.percent, {
    name: "slant has the smaller error", customdata: wins.wells, cliponaxis: false,
    hovertemplate: "%{y}% of %{customdata} wells at %{x}<extra></extra>",
  });
  draw("wins", [line], {
    xaxis: axis(offsetTitle(view), { rangemode: "tozero" }), yaxis: axis("Share of wells (%)", { range: [-3, 103] }),
  });
}

function wellRows(best) {
  return DATA.wells.map((well, index) => ({
    ...well, link: well.page, className: well.status,
    ...Object.fromEntries(["model", "layers", "rms", "offset", "reach", "atBase", "hertz"].map((key) => [key, best ? best[key][index] : null])),
  }));
}

const showWells = table("wells", [
  { key: "name", title: "Well" }, { key: "status", title: "Status" }, { key: "model", title: "Model to use" },
  { key: "layers", title: "Layers", decimals: 0 },
  { key: "reach", title: "Reach from the source (offset ratio)", decimals: 2 },
  { key: "atBase", title: "At the log's base (m)", decimals: 0 }, { key: "hertz", title: "For (Hz)", decimals: 0 },
  { key: "rms", title: "RMS error in the study (ms)", decimals: 2 },
  { key: "offset", title: "Holds in the study to (m)", decimals: 0 },
  { key: "tied", title: "Tied" }, { key: "datum", title: "Depth zero" },
  { key: "top", title: "Top (m)", decimals: 0 }, { key: "base", title: "Base (m)", decimals: 0 },
  { key: "vp", title: "vP filled (%)", decimals: 1 }, { key: "vs", title: "vS filled (%)", decimals: 1 },
  { key: "rho", title: "Density filled (%)", decimals: 1 },
  { key: "notes", title: "Cause or caution", prose: true, below: true },
], wellRows(null));

if (DATA.views.length) {
  switches(DATA.views, { study: "Study", wave: "Wave", reference: "Reference" }, (view) => {
    showWells(wellRows(view.best));
    drawBands(view);
    drawWins(view);
  });
}

"use strict";

const offsetTitle = (view) => (view.byRatio ? "Offset ratio (m/m)" : "Offset (m)");

function drawBands(view) {
  const entries = Object.entries(view.bands);
  const bands = entries.map(([model, band]) => ({
    x: [...band.ratio, ...[...band.ratio].reverse()], y: [...band.high, ...[...band.low].reverse()],
    mode: "lines", fill: "toself", fillcolor: `${MODELS[model].color}24`, line: { width: 0 },
    legendgroup: model, showlegend: false, hoverinfo: "skip",
  }));
  const medians = entries.map(([model, band]) => modelLine(model, band.ratio, band.median, {
    customdata: band.wells, hovertemplate: "%{y:.2f} ms at %{x}, %{customdata} wells",
  }));
  // One wild well must not flatten the medians. A double click shows all.
  const span = (keys) => Math.max(...entries.flatMap(([, band]) => keys.flatMap((key) => band[key].map(Math.abs))));
  const limit = Math.max(2 * span(["median"]), 3 * DATA.tolerance);
  const range = span(["low", "high"]) > limit ? { range: [-limit, limit] } : {};
  draw("bands", [...bands, ...medians], {
    xaxis: axis(offsetTitle(view)), yaxis: axis(`Error against the ${view.yardstick} (ms)`, range),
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
  return DATA.wells.map((well, index) => Object.assign(
    [
      well.name, well.status, best?.model[index] || null, best?.layers[index] ?? null,
      best?.rms[index] ?? null, best?.reach[index] ?? null,
      well.tied, well.datum, well.top, well.base, well.vp, well.vs, well.rho, well.notes,
    ],
    { link: well.page, className: well.status },
  ));
}

const showWells = table("wells", [
  { title: "Well" }, { title: "Status" }, { title: "Model to use" }, { title: "Layers", decimals: 0 },
  { title: "RMS error (ms)", decimals: 2 },
  { title: `Within ${DATA.tolerance} ms to (m)`, decimals: 0 },
  { title: "Tied" }, { title: "Depth zero" },
  { title: "Top (m)", decimals: 0 }, { title: "Base (m)", decimals: 0 },
  { title: "vP filled (%)", decimals: 1 }, { title: "vS filled (%)", decimals: 1 },
  { title: "Density filled (%)", decimals: 1 }, { title: "Cause or caution", prose: true },
], wellRows(null));

if (DATA.views.length) {
  switches(DATA.views, { study: "Study", wave: "Wave", yardstick: "Yardstick" }, (view) => {
    showWells(wellRows(view.best));
    drawBands(view);
    drawWins(view);
  });
}

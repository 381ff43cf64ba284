"use strict";

function drawBands(view) {
  const entries = Object.entries(view.bands);
  const bands = entries.map(([model, band]) => ({
    x: [...band.ratio, ...[...band.ratio].reverse()], y: [...band.high, ...[...band.low].reverse()],
    mode: "lines", fill: "toself", fillcolor: `${MODELS[model].color}24`, line: { width: 0 },
    legendgroup: model, showlegend: false, hoverinfo: "skip",
  }));
  const medians = entries.map(([model, band]) => modelLine(model, band.ratio, band.median, {
    customdata: band.wells, hovertemplate: "%{y:.2f} ms at ratio %{x}, %{customdata} wells",
  }));
  draw("bands", [...bands, ...medians], {
    xaxis: axis("Offset ratio (m/m)"), yaxis: axis(`Error against the ${view.yardstick} (ms)`),
    shapes: [toleranceStrip()],
  });
}

function drawWins(wins) {
  if (!wins) return drawMessage("wins", "This study does not test both models.");
  if (!wins.ratio.length) return drawMessage("wins", "The two are the same medium here.");
  const line = modelLine("slant", wins.ratio, wins.percent, {
    name: "slant has the smaller error", customdata: wins.wells, cliponaxis: false,
    hovertemplate: "%{y}% of %{customdata} wells at ratio %{x}<extra></extra>",
  });
  draw("wins", [line], {
    xaxis: axis("Offset ratio (m/m)", { rangemode: "tozero" }), yaxis: axis("Share of wells (%)", { range: [-3, 103] }),
  });
}

function wellRows(best) {
  return DATA.wells.map((well, index) => Object.assign(
    [
      well.name, well.status, best?.model[index] || null, best?.rms[index] ?? null, best?.reach[index] ?? null,
      well.top, well.base, well.vp, well.vs, well.rho, well.notes,
    ],
    { link: well.page, className: well.status },
  ));
}

const showWells = table("wells", [
  { title: "Well" }, { title: "Status" }, { title: "Best model" }, { title: "RMS error (ms)", decimals: 2 },
  { title: `Within ${DATA.tolerance} ms to (m)`, decimals: 0 },
  { title: "Top (m)", decimals: 0 }, { title: "Base (m)", decimals: 0 },
  { title: "vP filled (%)", decimals: 1 }, { title: "vS filled (%)", decimals: 1 },
  { title: "Density filled (%)", decimals: 1 }, { title: "Cause or caution", prose: true },
], wellRows(null));

if (DATA.views.length) {
  switches(DATA.views, { study: "Study", wave: "Wave", yardstick: "Yardstick" }, (view) => {
    showWells(wellRows(view.best));
    drawBands(view);
    drawWins(view.slantWins);
  });
}

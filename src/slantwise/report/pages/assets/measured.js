// The charts of a well's checkshots and offset picks.
"use strict";

function drawCheckshots(levels) {
  const valid = ["ok", "above_log", "below_log"];
  const points = (name, values, wanted, xaxis, marker, showlegend) => {
    const rows = levels.depth.map((_, row) => row).filter((row) => wanted(levels.status[row], row) && values[row] !== null);
    return {
      name, legendgroup: name, showlegend: showlegend && rows.length > 0, xaxis, mode: "markers", marker,
      x: rows.map((row) => values[row]), y: rows.map((row) => levels.depth[row]), text: rows.map((row) => levels.status[row]),
    };
  };
  const isValid = (status) => valid.includes(status), isUsed = (status, row) => isValid(status) && levels.drift[row] !== null;
  const dot = { color: "#0072B2", size: 5 }, cross = { color: "#b3261e", symbol: "x", size: 8 };
  const curve = levels.drift.map((drift, row) => (drift === null || levels.residual[row] === null ? null : drift - levels.residual[row]));
  const traces = [
    points("level", levels.time, isValid, "x", dot, true),
    points("left out", levels.time, (status) => !isValid(status), "x", cross, true),
    points("level", levels.drift, isUsed, "x2", dot, false),
    { ...points("drift curve", curve, isUsed, "x2", {}, true), mode: "lines", line: { color: "#D55E00", width: 2 } },
    points("level", levels.residual, isUsed, "x3", dot, false),
    points("when not fitted", levels.held_out_error, isUsed, "x3", { color: "#55606e", symbol: "circle-open", size: 6 }, true),
  ];
  const layout = { yaxis: depthAxis() };
  ["Time (ms)", "Drift (ms)", "Residual (ms)"].forEach((title, index) => {
    layout[`xaxis${suffix(index)}`] = axis(title, { domain: [index * 0.345, index * 0.345 + 0.31], nticks: isNarrow() ? 3 : 6 });
  });
  draw("checkshots", traces, layout);
}

function drawPicks({ models }) {
  const entries = Object.entries(models);
  const dots = (model, own, x, y) => modelLine(model, x, y, {
    mode: "markers",
    marker: { color: MODELS[model].color, size: 5, opacity: 0.7, symbol: own.outlier.map((outlier) => (outlier ? "x" : MODELS[model].symbol)) },
  });
  // Outliers would flatten the others. A double click shows them all.
  const limit = 1.2 * Math.max(DATA.tolerance, ...entries.flatMap(([, own]) => own.error.filter((_, row) => !own.outlier[row]).map(Math.abs)));
  const errorAxis = () => axis("Model minus pick (ms)", { range: [-limit, limit] });
  draw("picks-offset", entries.map(([model, own]) => dots(model, own, own.offset, own.error)), {
    xaxis: axis("Offset (m)"), yaxis: errorAxis(), shapes: [toleranceStrip()],
  });
  const vertical = entries.map(([model, own]) => {
    const rows = own.depth.map((_, row) => row).sort((a, b) => own.depth[a] - own.depth[b]);
    return modelLine(model, rows.map((row) => own.vertical[row]), rows.map((row) => own.depth[row]), { mode: "lines", showlegend: false });
  });
  draw("picks-depth", [...entries.map(([model, own]) => dots(model, own, own.error, own.depth)), ...vertical], {
    xaxis: errorAxis(), yaxis: depthAxis({ title: { text: "Receiver depth (m)" } }),
  });
}

if (DATA.checkshots) drawCheckshots(DATA.checkshots);
if (DATA.picks?.length) switches(DATA.picks, { study: "Study" }, drawPicks, "pick-switches", "picks");

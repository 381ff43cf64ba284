// The map of a model's error over depth and offset.
"use strict";

// From three tolerances early to three late. The colour jumps at the tolerance, so that a miss stands out.
const COVERAGE_COLORS = [
  [0, "#0060a0"], [1 / 3, "#7fb8dc"], [1 / 3, "#e3eef6"], [0.5, "#ffffff"], [2 / 3, "#fbeade"], [2 / 3, "#f0a873"], [1, "#b84800"],
];

function drawCoverage({ depths, ratios, errors, ambiguous, source, reach, words }) {
  const cells = (value) => depths.map((depth, row) => ratios.map((ratio, column) => value(row * ratios.length + column, depth, ratio)));
  const label = (cell) => {
    if (errors[cell] === null) return "";
    return errors[cell].toFixed(Math.abs(errors[cell]) < 10 ? 1 : 0).replace(/^-(?=0\.0$)/, "") + (ambiguous.includes(cell) ? "?" : "");
  };
  const limit = 3 * DATA.tolerance, step = ratios[1] - ratios[0], end = (reach ?? -step) + step / 2;
  // Rows of equal height, as a model's worst boundary may lie close to another depth.
  const rows = depths.map((_, row) => row);
  const map = {
    type: "heatmap", x: ratios, y: rows, z: cells((cell) => errors[cell]), zmin: -limit, zmax: limit, xgap: 1, ygap: 1,
    colorscale: COVERAGE_COLORS, showscale: !isNarrow(), hoverongaps: false,
    colorbar: { title: { text: "Error (ms)", side: "right" }, thickness: 12, tickvals: [-limit, -DATA.tolerance, 0, DATA.tolerance, limit] },
    text: cells(label), texttemplate: "%{text}", textfont: { size: isNarrow() ? 8 : 11 },
    customdata: cells((_, depth, ratio) => [depth, (depth - source) * ratio]),
    hovertemplate: "%{z:.2f} ms at a depth of %{customdata[0]:.0f} m and an offset of %{customdata[1]:.0f} m<extra></extra>",
  };
  document.getElementById("coverage-reach").textContent = words;
  draw("coverage", [map], {
    showlegend: false, plot_bgcolor: "#e8ebef",
    xaxis: axis("Offset ratio", { tickvals: ratios, zeroline: false, showgrid: false }),
    yaxis: depthAxis({ title: { text: "Receiver depth (m)" }, showgrid: false, tickvals: rows, ticktext: depths.map((depth) => depth.toFixed(0)), tickfont: { size: 11 } }),
    shapes: [{ type: "line", x0: end, x1: end, yref: "paper", y0: 0, y1: 1, line: { color: "#1c2430", width: 2.5, dash: "dash" } }],
  });
}

if (DATA.coverage?.length) {
  switches(DATA.coverage, { signal: "Wave", against: "Reference", candidate: "Model" }, drawCoverage, "coverage-switches", "coverage");
}

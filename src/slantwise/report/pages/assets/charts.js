// What all charts share.
"use strict";

const DATA = JSON.parse(document.getElementById("data").textContent);

// Okabe and Ito's colours. Each model also has its own dash and symbol, for print.
const MODELS = {
  thickness: { color: "#0072B2", dash: "solid", symbol: "circle" },
  slant: { color: "#D55E00", dash: "solid", symbol: "square" },
  traveltime: { color: "#CC79A7", dash: "dashdot", symbol: "triangle-up" },
  fitted: { color: "#009E73", dash: "dash", symbol: "diamond" },
  moveout: { color: "#56B4E9", dash: "longdash", symbol: "star" },
  fermat: { color: "#222222", dash: "dot", symbol: "triangle-down", label: "layered model" },
};
const modelLabel = (model) => MODELS[model].label ?? model;

// Plotly reads tags and entities in its labels.
function plain(text) {
  return String(text).replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
}

function modelLine(model, x, y, more = {}) {
  const { color, dash, symbol } = MODELS[model];
  return {
    x, y, name: modelLabel(model), legendgroup: model, mode: x.length > 45 ? "lines" : "lines+markers",
    line: { color, dash, width: 2 }, marker: { color, symbol, size: 6 }, ...more,
  };
}

function axis(title, more = {}) {
  return {
    title: { text: title, standoff: 6 }, gridcolor: "#e8ebef", zerolinecolor: "#9aa3ae", automargin: true,
    exponentformat: "none", ...more,
  };
}

function toleranceStrip() {
  return {
    type: "rect", xref: "paper", x0: 0, x1: 1, y0: -DATA.tolerance, y1: DATA.tolerance,
    fillcolor: "rgba(90,100,115,0.14)", line: { width: 0 }, layer: "below",
  };
}

function draw(id, traces, layout) {
  const base = {
    margin: { l: 50, r: 12, t: 28, b: 44 }, font: { family: "system-ui, sans-serif", size: 13, color: "#1c2430" },
    showlegend: true, legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", tracegroupgap: 0 },
    hovermode: "closest", modebar: { orientation: "v" },
  };
  Plotly.react(id, traces, { ...base, ...layout }, {
    responsive: true, displaylogo: false, displayModeBar: true,
    // Only buttons that work offline.
    modeBarButtons: [["toImage", "resetScale2d"]],
    toImageButtonOptions: { filename: `slantwise-${id}`, scale: 2 },
  });
}

function drawMessage(id, text) {
  const annotation = { text, showarrow: false, xref: "paper", yref: "paper", x: 0.5, y: 0.5 };
  draw(id, [], { xaxis: { visible: false }, yaxis: { visible: false }, annotations: [annotation] });
}

if (window.Plotly) document.getElementById("no-charts").hidden = true;

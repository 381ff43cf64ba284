"use strict";

const TRACKS = { vp: "vP (m/s)", vs: "vS (m/s)", rho: "Density (kg/m³)" };
const SHADES = { interpolated: "rgba(230,159,0,0.45)", estimated: "rgba(240,228,66,0.3)", suspect: "rgba(204,121,167,0.4)" };
// Offsets run from light to dark in one hue that no model has.
const OFFSET_COLORS = ["#b9b1d6", "#988ac2", "#7560a8", "#543489", "#2d0a57"];
const MEDIA = {
  c11_pa: "c11 (GPa)", c13_pa: "c13 (GPa)", c33_pa: "c33 (GPa)", c44_pa: "c44 (GPa)", c66_pa: "c66 (GPa)",
  epsilon: "ε (unitless)", delta: "δ (unitless)", gamma: "γ (unitless)",
};
const isNarrow = () => window.innerWidth < 760;
const suffix = (index) => (index ? index + 1 : "");
const depthAxis = (more = {}) => axis("Vertical depth (m)", { autorange: "reversed", zeroline: false, ...more });

function drawTracks(blocks, id = "tracks", label = "blocks", narrow = isNarrow()) {
  const traces = [], inLegend = new Set();
  const add = (name, trace) => {
    traces.push({ mode: "lines", name, legendgroup: name, showlegend: !inLegend.has(name), ...trace });
    inLegend.add(name);
  };
  const depths = [...DATA.tracks.vp.depth, ...(blocks?.vp.depth ?? [])];
  const [top, base] = [Math.min(...depths), Math.max(...depths)];
  const layout = { yaxis: depthAxis({ autorange: false, range: [base, top] }), shapes: [], annotations: [] };
  Object.entries(TRACKS).forEach(([curve, title], index) => {
    const track = DATA.tracks[curve], xaxis = `x${suffix(index)}`;
    const values = [...track.value, ...(blocks?.[curve].value ?? [])];
    const margin = 0.03 * Math.max(...values);
    const [low, high] = [Math.min(...values) - margin, Math.max(...values) + margin];
    for (const [flag, color] of Object.entries(SHADES).filter(([name]) => track[name].length)) {
      add(flag, {
        xaxis, x: track[flag].flatMap(() => [low, high, high, low, low, null]),
        y: track[flag].flatMap(([a, b]) => [a, a, b, b, a, null]),
        fill: "toself", fillcolor: color, line: { color, width: 0.7 }, hoverinfo: "skip",
      });
    }
    add("log", { xaxis, x: track.value, y: track.depth, line: { color: blocks ? "#9aa3ae" : "#55606e", width: 1 } });
    if (blocks) add(label, { xaxis, x: blocks[curve].value, y: blocks[curve].depth, line: { color: "#2d0a57", width: 1.5 } });
    layout[`xaxis${suffix(index)}`] = axis(narrow ? title.replace("Density", "ρ") : title, {
      domain: [index * 0.345, index * 0.345 + 0.31], range: [low, high], zeroline: false,
      ...(narrow ? { nticks: 3, tickangle: 0, tickfont: { size: 9 } } : { nticks: 6 }),
    });
  });
  let labelled = -Infinity;
  for (const [name, depth] of DATA.tops.filter(([, z]) => z >= top && z <= base)) {
    layout.shapes.push({ type: "line", xref: "paper", x0: 0, x1: 1, y0: depth, y1: depth, line: { color: "#55606e", width: 0.8, dash: "dot" } });
    if (depth - labelled < (base - top) / 36) continue;  // labels would overlap
    labelled = depth;
    layout.annotations.push({
      text: plain(name), xref: "paper", x: 1, xanchor: "right", y: depth, yanchor: "top", showarrow: false,
      font: { size: 11 }, bgcolor: "rgba(255,255,255,0.8)", borderpad: 0,
    });
  }
  draw(id, traces, layout);
}

function drawErrors(view, reference) {
  const curves = Object.entries(view.errors[reference] ?? {});
  if (!curves.length) return drawMessage("errors", "Every pick is ambiguous here.");
  const lines = curves.map(([model, curve]) =>
    modelLine(model, curve.offset_m, curve.error_s, { hovertemplate: "%{y:.2f} ms at %{x:.0f} m" }));
  draw("errors", lines, {
    xaxis: axis("Offset (m)"), yaxis: axis(`Error against the ${reference} (ms)`), shapes: [toleranceStrip()],
  });
}

function drawRays(view) {
  const line = (ray, index, x, y) => ({
    x, y, mode: "lines", name: `${ray.offset.toFixed(0)} m`,
    line: { color: OFFSET_COLORS[index + OFFSET_COLORS.length - view.rays.length], width: 1.8 },
  });
  draw("rays", view.rays.map((ray, index) => line(ray, index, ray.x, ray.depth)), {
    xaxis: axis("Horizontal distance (m)"), yaxis: depthAxis(),
  });
  const steps = view.weightEdges.flatMap((depth) => [depth, depth]).slice(1, -1);
  draw("weights", view.rays.map((ray, index) => line(ray, index, ray.weights.flatMap((w) => [w, w]), steps)), {
    xaxis: axis("Share of the ray's length (%)", { rangemode: "tozero" }), yaxis: depthAxis(),
  });
}

function drawMedia(media) {
  const columns = isNarrow() ? 2 : 4, rows = 8 / columns, traces = [];
  const layout = { grid: { rows, columns, pattern: "independent", xgap: isNarrow() ? 0.5 : 0.36, ygap: 0.34 } };
  Object.entries(MEDIA).forEach(([key, title], index) => {
    const n = suffix(index), values = Object.values(media).flatMap((curve) => curve[key]).filter((value) => value !== null);
    for (const [model, curve] of Object.entries(media)) {
      const more = { xaxis: `x${n}`, yaxis: `y${n}`, showlegend: index === 0 };
      traces.push(modelLine(model, curve.offset_m, curve[key], curve.offset_m.length > 1 ? { mode: "lines", ...more } : more));
    }
    layout[`xaxis${n}`] = axis("Offset (m)", { nticks: 3, zeroline: false });
    layout[`yaxis${n}`] = axis(title, { nticks: 5, visible: values.length > 0 });
  });
  document.getElementById("media").style.height = `${rows * 230}px`;
  draw("media", traces, { ...layout, height: rows * 230 });
}

function interpolate(xs, ys, x) {
  const after = xs.findIndex((value) => value >= x);
  if (after <= 0) return ys.at(after);
  return ys[after - 1] + ((ys[after] - ys[after - 1]) * (x - xs[after - 1])) / (xs[after] - xs[after - 1]);
}

// With moveout taken off, differences of a few milliseconds can be seen.
function drawGather(view, gather) {
  const datum = view.times.thickness ? "thickness" : "fermat";
  const reduced = (offset, time) => time - interpolate(view.times[datum].offset_m, view.times[datum].time_s, offset);
  const offsets = gather.traces.map((trace) => trace.offset);
  const swing = (offsets.at(-1) - offsets[0] || 100) / Math.max(offsets.length - 1, 4) / 125;
  const wiggles = gather.traces.map((trace) => ({
    x: trace.percent.map((percent) => trace.offset + percent * swing),
    y: trace.percent.map((_, index) => reduced(trace.offset, trace.start + index * trace.interval)),
    mode: "lines", line: { color: "#7b8593", width: 1 }, showlegend: false, hoverinfo: "skip",
  }));
  const models = Object.entries(view.times).map(([model, curve]) =>
    modelLine(model, curve.offset_m, curve.time_s.map((time, i) => reduced(curve.offset_m[i], time)), { mode: offsets.length > 1 ? "lines" : "markers" }));
  const picks = [["first pulse", "circle", false], ["ambiguous pick", "x", true]].map(([name, symbol, doubtful]) => {
    const own = gather.traces.filter((trace) => trace.pick !== null && Boolean(trace.doubt) === doubtful);
    return {
      name, x: own.map((trace) => trace.offset), y: own.map((trace) => reduced(trace.offset, trace.pick)),
      text: own.map((trace) => plain(trace.doubt)), mode: "markers",
      marker: { symbol, color: "#E69F00", size: 9, line: { color: "#222", width: 1 } },
    };
  });
  const later = gather.traces.filter((trace) => trace.largest !== trace.pick);
  if (later.length) {
    picks.push({
      name: "largest peak", x: later.map((trace) => trace.offset), y: later.map((trace) => reduced(trace.offset, trace.largest)),
      mode: "markers", marker: { symbol: "circle-open", color: "#222", size: 9 },
    });
  }
  const first = view.firstArrival;
  if (first) {
    models.push({
      name: `first arrival (${[...new Set(first.kind)].join(", ")})`, mode: "lines+markers", x: first.offset_m,
      y: first.time_s.map((time, i) => reduced(first.offset_m[i], time)),
      line: { color: "#b3261e", width: 2 }, marker: { symbol: "line-ew-open", size: 12 },
    });
  }
  const times = [...models, ...picks].flatMap((trace) => trace.y);
  draw("gather", [...wiggles, ...models, ...picks], {
    xaxis: axis("Offset (m)", { zeroline: false, showgrid: false }),
    yaxis: axis(`Time minus that of the ${view.times.thickness ? "Backus medium" : "layered model"} (ms)`, {
      zeroline: false, range: [Math.max(...times) + 2 * gather.period, Math.min(...times) - gather.period],
    }),
  });
}

function show({ of, view, reference }) {
  const remarks = (of?.skipped ?? []).map((reason) => `Some rays have no time: ${reason}.`);
  if (view?.firstArrival) remarks.push(`From ${view.firstArrival.offset_m[0].toFixed(0)} m the direct ray is not first.`);
  if (view?.overburden) remarks.push("These rays cross an overburden above the log, which is assumed, or rests on checkshots or the P sonic alone.");
  const offered = of?.views.filter((other) => other.wave === view?.wave).length;
  if (view?.routeCount > offered) remarks.push(`${offered} of ${view.routeCount} depth pairs are shown; the tables have all.`);
  Object.assign(document.getElementById("remarks"), { hidden: !remarks.length }).replaceChildren(...prose(remarks.join(" ")));
  drawTracks(of?.blocks);
  document.getElementById("traced").hidden = !view;
  if (!view) return;
  const gather = view.gathers[reference] ?? Object.values(view.gathers)[0];
  document.getElementById("gather-figure").hidden = !gather;
  document.getElementById("gather-name").textContent = Object.keys(view.gathers).find((key) => view.gathers[key] === gather);
  document.getElementById("estimated").hidden = !view.shearEstimated;
  drawErrors(view, reference);
  if (gather) drawGather(view, gather);
  drawRays(view);
  drawMedia(view.media);
}

function choices(of) {
  if (!of.views.length) return [{ of, study: of.name, wave: "none", depths: "none", reference: "none" }];
  return of.views.flatMap((view) => [...new Set([...Object.keys(view.errors), ...Object.keys(view.gathers)])].map(
    (reference) => ({ of, view, reference, study: of.name, wave: view.wave, depths: view.route })));
}

if (DATA.verdicts.length) {
  table("verdicts", [
    { key: "wave", title: "Wave" }, { key: "reference", title: "Reference" }, { key: "rank", title: "Rank", decimals: 0 },
    { key: "study", title: "Study" }, { key: "model", title: "Model" }, { key: "layers", title: "Layers or media", decimals: 0 },
    { key: "reach", title: "Reach from the source (offset ratio)", decimals: 2 }, { key: "hertz", title: "For (Hz)", decimals: 0 },
    { key: "rms", title: "RMS error (ms)", decimals: 2 }, { key: "bias", title: "Bias (ms)", decimals: 2 },
    { key: "largest", title: "Largest error (ms)", decimals: 2 }, { key: "offset", title: "Holds in the study to (m)", decimals: 0 },
    { key: "caution", title: "Caution", prose: true, below: true },
  ], DATA.verdicts.map((row) => ({ ...row, model: modelLabel(row.model) })));
}
if (DATA.notes.length) {
  table("notes", [
    { key: "kind", title: "Kind" }, { key: "curve", title: "Curve" }, { key: "top", title: "From (m MD)", decimals: 2 },
    { key: "base", title: "To (m MD)", decimals: 2 }, { key: "samples", title: "Samples", decimals: 0 },
    { key: "message", title: "What was found and done", prose: true },
  ], DATA.notes, 15);
}
if (DATA.tracks) {
  if (DATA.model) drawTracks(DATA.model, "model-tracks", "model", true);
  const items = DATA.studies.flatMap(choices);
  const labels = { study: "Study", wave: "Wave", depths: "Depths", reference: "Reference" };
  if (items.length) switches(items, labels, show);
  else show({});
}

// The panel of a well's synthetics: logs in time, gathers, and the tie to the real trace.
"use strict";

// Each row of samples swings about its own position. Peaks are filled up to where the trace crosses zero.
function wiggles(xaxis, { start, interval }, rows, positions, gain, color) {
  const line = { x: [], y: [] }, peaks = { x: [], y: [] };
  const add = (shape, x, sample) => {
    shape.x.push(x);
    shape.y.push(x === null ? null : start + interval * sample);
  };
  rows.forEach((row, index) => {
    const zero = positions[index];
    [...row, null].forEach((value, sample) => {
      const before = row[sample - 1] ?? 0, now = value ?? 0;
      if (before > 0 !== now > 0) add(peaks, zero, sample - now / (now - before));
      if (now > 0 || before > 0) add(peaks, now > 0 ? zero + gain * now : null, sample);
      add(line, value === null ? null : zero + gain * now, sample);
    });
  });
  const shared = { xaxis, mode: "lines", showlegend: false, hoverinfo: "skip" };
  return [
    { ...shared, ...peaks, fill: "toself", fillcolor: color, line: { width: 0 } },
    { ...shared, ...line, line: { color, width: 0.7 } },
  ];
}

// Nearly all swings stay within the space between two traces.
function wiggleGain(rows) {
  const sizes = rows.flat().filter(Boolean).map(Math.abs).sort((a, b) => a - b);
  return 1 / Math.max(sizes[Math.floor(0.99 * sizes.length)] ?? 0, 50);
}

function timeTitle(one) {
  return one.tied ? "Two-way time (ms)" : "Two-way time from the top of the log (ms)";
}

// Each synthetic beside its real trace, and the wavelet.
function drawTie(one) {
  document.getElementById("tie-figure").hidden = !one.tie;
  if (!one.tie) return;
  const { wavelet } = one, ink = "#1c2430", green = "#009E73", isGather = one.angle_ties.length > 0;
  // A lone trace is repeated, which makes its events easier to follow.
  const pairs = isGather ? one.angle_ties : [one.tie], copies = isGather ? 1 : 5, width = 2 * copies + 1.6;
  const traces = pairs.flatMap((pair, index) => {
    const gain = (isGather ? 0.7 : 1) * wiggleGain([pair.real]), spots = Array.from({ length: copies }, (_, copy) => width * index + copy);
    const repeated = (row, gap, color) => wiggles("x", pair, spots.map(() => row), spots.map((spot) => spot + gap), gain, color);
    return [...repeated(pair.fitted, 0, ink), ...repeated(pair.real, copies + 0.4, green)];
  });
  const ticks = isGather
    ? { tickvals: pairs.map((_, index) => width * index + 0.7), ticktext: pairs.map((pair) => `${pair.angle}°`) }
    : { tickvals: [2, 7.4], ticktext: ["synthetic", "real"] };
  const layout = {
    xaxis: axis(isGather ? "Angle of incidence" : "", { domain: [0, 0.7], fixedrange: true, showgrid: false, zeroline: false, ...ticks }),
    yaxis: axis(timeTitle(one), { autorange: "reversed", zeroline: false }),
    legend: { x: 0.76, y: 1, yanchor: "bottom" },
  };
  if (wavelet) {
    const line = (name, y, color, dash) => ({ xaxis: "x2", yaxis: "y2", x: wavelet.time, y, name, mode: "lines", line: { color, dash, width: 1.5, shape: "spline" } });
    traces.push(line("wavelet", wavelet.amplitude, ink, "solid"), line(`rotated by ${wavelet.phase}°`, wavelet.rotated, "#D55E00", "dash"));
    layout.xaxis2 = axis("Time (ms)", { domain: [0.76, 1], anchor: "y2" });
    layout.yaxis2 = axis("", { domain: [0.6, 1], anchor: "x2" });
  }
  draw("tie", traces, layout);
}

function drawSynthetic(one) {
  const { logs, angles } = one, ink = "#1c2430";
  const muted = (rows) => rows.map((row, index) => row.map((value, sample) => (one.log[index][sample] === null ? null : value)));
  const difference = one.blocks.map((row, index) => row.map((value, sample) => value - one.log[index][sample]));
  const curve = (values, label) => (xaxis) => [{
    xaxis, x: values, y: logs.time, customdata: logs.depth, mode: "lines", line: { color: ink, width: 1 }, showlegend: false,
    hovertemplate: `${label} %{x}<br>%{y} ms, %{customdata} m<extra></extra>`,
  }];
  const spots = angles.map((_, index) => index), gain = wiggleGain(one.log);
  const labelled = spots.filter((index) => angles.length < 6 || index % 2 === 0);
  const gather = (title, rows, color) => ({
    title, width: 2.4, traces: (xaxis) => wiggles(xaxis, one, muted(rows), spots, gain, color),
    more: { range: [-1.7, angles.length + 0.7], tickvals: labelled, ticktext: labelled.map((index) => `${angles[index]}°`), tickangle: 0, showgrid: false },
  });
  const tracks = [
    { title: "Impedance<br>(km/s × g/cm³)", width: 1.1, traces: curve(logs.impedance, "Impedance"), more: { nticks: 4 } },
    { title: "vP/vS", width: 1, traces: curve(logs.ratio, "vP/vS"), more: { nticks: 6, tickangle: 0 } },
    gather("Log", one.log, ink), gather("Blocks", one.blocks, "#0072B2"), gather("Blocks minus log", difference, "#D55E00"),
  ];

  const end = one.start + one.interval * (one.log[0].length - 1);
  const layout = { yaxis: axis(timeTitle(one), { range: [end, one.start], zeroline: false }), shapes: [] }, traces = [];
  const total = tracks.reduce((sum, track) => sum + track.width, 0);
  let left = 0;
  tracks.forEach((track, index) => {
    const number = index ? index + 1 : "", domain = [left / total, (left + track.width - 0.15) / total];
    layout[`xaxis${number}`] = axis(track.title, { domain, fixedrange: true, zeroline: false, tickfont: { size: 11 }, ...track.more });
    traces.push(...track.traces(`x${number}`));
    left += track.width;
  });
  for (const [curveName, name, color] of [["shear", "vS estimated", "rgba(240,228,66,0.3)"], ["density", "density estimated", "rgba(86,180,233,0.2)"]]) {
    logs[curveName].forEach(([y0, y1], index) => layout.shapes.push({
      type: "rect", xref: "paper", x0: 0, x1: 1, y0, y1, fillcolor: color, line: { width: 0 }, layer: "below",
      name, legendgroup: name, showlegend: index === 0,
    }));
  }
  draw("synthetic", traces, layout);
  drawTie(one);
}

if (DATA.synthetics?.length) switches(DATA.synthetics, { name: "Synthetic" }, drawSynthetic, "synthetic-switches", "synthetic");

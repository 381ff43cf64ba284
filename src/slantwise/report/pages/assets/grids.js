// The panel of a well's traveltime grids: contours of time, over the wave's difference from the rays.
"use strict";

function drawGrid({ depths, offsets, time, difference, depth_m: station, words }) {
  // About fifteen contours, at round times.
  const times = time.flat(), last = Math.max(...times), wanted = (last - Math.min(...times)) / 15 || 1;
  const power = 10 ** Math.floor(Math.log10(wanted)), size = power * [1, 2, 5, 10].find((step) => step * power >= 0.75 * wanted);
  const traces = [{
    type: "contour", x: offsets, y: depths, z: time, autocontour: false, showscale: false, line: { color: "#1c2430", width: 1 },
    contours: { start: size * Math.ceil(Math.min(...times) / size), end: last, size, coloring: "none", showlabels: true, labelfont: { size: 11, color: "#1c2430" } },
    customdata: difference ?? time,
    hovertemplate: `%{z} ms at a depth of %{y} m and an offset of %{x} m${difference ? "<br>%{customdata} ms after the ray" : ""}<extra></extra>`,
  }];
  if (difference) {
    // The few nodes behind a jump to another arrival would leave all others white.
    const sizes = difference.flat().map(Math.abs).sort((a, b) => a - b);
    const limit = Math.max(sizes[Math.floor(0.95 * (sizes.length - 1))], 0.5);
    traces.unshift({
      type: "heatmap", x: offsets, y: depths, z: difference, zmin: -limit, zmax: limit, hoverinfo: "skip",
      colorscale: [[0, "#3d8fc7"], [0.5, "#ffffff"], [1, "#e0813a"]],
      colorbar: { title: { text: "Wave minus ray (ms)", side: "right" }, thickness: 12 },
    });
  }
  if (depths[0] <= station && station <= depths.at(-1)) {
    traces.push({ x: [0], y: [station], mode: "markers", marker: { symbol: "triangle-right", size: 14, color: "#1c2430" }, cliponaxis: false, hoverinfo: "skip" });
  }
  document.getElementById("grid-words").textContent = `The station is at ${station} m. ${words}`;
  draw("grid", traces, {
    showlegend: false,
    xaxis: axis("Offset from the station (m)", { range: [0, offsets.at(-1)], showgrid: false, zeroline: false }),
    yaxis: axis("Depth (m)", { range: [depths.at(-1), depths[0]], showgrid: false, zeroline: false }),
  });
}

if (DATA.grids?.maps.length) switches(DATA.grids.maps, { grid: "Grid", wave: "Wave", station: "Station" }, drawGrid, "grid-switches", "grid");

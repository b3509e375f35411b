// Draws the data that html.py describes. Text from the data reaches the page only as textContent.

const DAY = 86400e3;
const INK = "#1a1a1a";
const SELECTED = "#d55e00";
const OUTLINE = "#17324d";
const CLEAR = "rgba(0,0,0,0)";

const data = JSON.parse(document.getElementById("data").textContent);
const map = document.getElementById("map");
const menu = document.getElementById("quantity");
// The table reads the grid's own cells. The map may be drawn from more.
const [rows, columns] = [data.x.length, data.y.length];
const [mapRows, mapColumns] = [data.mapX.length, data.mapY.length];

// The inverse of _packed in html.py.
async function unpack({ bytes, decimals }, size = rows * columns) {
  const packed = new Blob([Uint8Array.from(atob(bytes), (letter) => letter.charCodeAt(0))]);
  const stream = packed.stream().pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const values = new Float64Array(size).fill(NaN);
  const scale = 10 ** decimals;
  let slope = 0;
  let whole = 0;
  for (let cell = 0; cell < values.length; cell++) {
    let code = 0;
    for (let at = planes.length - values.length + cell; at >= 0; at -= values.length) {
      code = code * 256 + planes[at];
    }
    if (code > 0) {
      slope += code % 2 ? (code - 1) / 2 : -code / 2;
      whole += slope;
      values[cell] = whole / scale;
    }
  }
  return values;
}

const values = await Promise.all(data.quantities.map((quantity) => unpack(quantity.values)));
const excluded = data.excluded && (await unpack(data.excluded));
const delays = data.delays && (await unpack(data.delays));
const unpackMap = (packed) => unpack(packed, mapRows * mapColumns);
const linePlaces = await Promise.all(data.lines.map(({ places }) => unpackMap(places)));

// The table of details

// The shortest ISO text that gives a date to the second, with any time on a line of its own.
function dateText(milliseconds) {
  const text = new Date(Math.round(milliseconds / 1000) * 1000).toISOString();
  return text.replace(".000Z", "").replace(/:00$/, "").replace("T00:00", "").replace("T", "\n");
}

function valueText({ words, values: { decimals } }, value) {
  if (Number.isNaN(value)) return "–";
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return words ? words[value] : value.toLocaleString("en-US", digits);
}

const departure = (i, j) => data.x[i] + 1000 * (delays?.[i * columns + j] ?? 0);
const arrival = (i, j) => (data.yUnit ? departure(i, j) + data.y[j] * DAY : data.y[j]);
const details = [
  { name: "depart", label: "Depart", unit: "TDB", text: (i, j) => dateText(departure(i, j)) },
  { name: "arrive", label: "Arrive", unit: "TDB", text: (i, j) => dateText(arrival(i, j)) },
  ...data.quantities.map((quantity, n) => ({
    ...quantity,
    text: (i, j) => valueText(quantity, values[n][i * columns + j]),
  })),
];
if (excluded) {
  const text = (i, j) => (excluded[i * columns + j] ? "yes" : "no");
  details.push({ name: "excluded", label: "Excluded", unit: "", text });
}

function append(parent, tag, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function buildPanel() {
  for (const detail of details) {
    detail.row = append(document.getElementById("details"), "tr", { id: `row-${detail.name}` });
    append(detail.row, "th", { textContent: detail.label });
    append(detail.row, "td", { className: "pointer" });
    append(detail.row, "td", { className: "selected" });
    append(detail.row, "td", { className: "unit", textContent: detail.unit });
  }
  const dates = [...data.x, ...data.y.map((_, j) => arrival(1, j))].map(dateText);
  document.body.classList.toggle("timed", dates.some((text) => text.includes("\n")));
  for (const { name, label } of data.quantities) menu.add(new Option(label, name));
  menu.value = data.first;
  document.getElementById("assumptions").textContent = data.assumptions;
  const textContent = `The table holds ${data.size}, and shows the nearest one.`;
  append(document.getElementById("notes"), "p", { textContent });
}

function showDetails(column, cell) {
  for (const { row, text } of details) {
    row.querySelector(`.${column}`).textContent = cell ? text(...cell) : "";
  }
}

// The map

const plotX = (milliseconds) => new Date(milliseconds).toISOString().slice(0, -1);
const plotY = data.yUnit ? (days) => days / data.yUnit.days : plotX;
const [x, y] = [data.mapX.map(plotX), data.mapY.map(plotY)];

// Plotly reads its texts as a kind of HTML.
const literal = (text) =>
  text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll("\n", "<br>");

// The value of an axis at a fraction of its cells.
function along(axis, place) {
  const low = Math.max(0, Math.min(Math.floor(place), axis.length - 2));
  return axis[low] + (axis[low + 1] - axis[low]) * Math.max(0, Math.min(place - low, 1));
}

// Curves as one trace. Each is followed by the point `between`, or by a gap.
function joined(curves, between) {
  const trace = { x: [], y: [], mode: "lines", hoverinfo: "skip" };
  for (const curve of curves) {
    const points = between ? [...curve, ...between] : curve;
    for (let at = 0; at < points.length; at += 2) {
      trace.x.push(plotX(along(data.mapX, points[at] / 100)));
      trace.y.push(plotY(along(data.mapY, points[at + 1] / 100)));
    }
    if (!between) [trace.x, trace.y].forEach((side) => side.push(null));
  }
  return trace;
}

// Going back to one point after each ring makes them one shape, whose holes stay open.
function filled(rings, look) {
  const shape = joined(rings, rings[0]?.slice(0, 2));
  return { ...shape, fill: "toself", line: { width: 0 }, visible: rings.length > 0, ...look };
}

const named = (name, legendrank) => ({ name: literal(name), showlegend: true, legendrank });

// Plotly wants a row for each y, and null for a gap.
function surface(cells) {
  const value = (cell) => (Number.isNaN(cells[cell]) ? null : cells[cell]);
  return { x, y, z: y.map((_, j) => x.map((_, i) => value(i * mapColumns + j))) };
}

function steps(colours) {
  return colours.flatMap((colour, n) => [n, n + 1].map((edge) => [edge / colours.length, colour]));
}

// Plotly takes seconds to work its way across a wide gap. It gets only the rim, which keeps contours
// out, and coverTrace hides what lies within.
function rimmed(cells) {
  const near = [-mapColumns, 0, mapColumns].flatMap((row) => [row - 1, row, row + 1]);
  const isDeep = (cell) => !near.some((step) => Number.isFinite(cells[cell + step]));
  return cells.map((value, cell) => (Number.isNaN(value) && isDeep(cell) ? 0 : value));
}

function fillTrace({ heading, discrete, blank, ticks, colours }, places) {
  const every = 1 + Math.floor(ticks.length / 20);
  const shown = [...ticks.keys()].filter((n) => n % every === 0);
  const trace = {
    ...surface(rimmed(places)),
    hoverinfo: "none",
    colorbar: {
      title: { text: literal(heading), side: "right" },
      tickvals: shown,
      ticktext: shown.map((n) => ticks[n]),
      thickness: 16,
      outlinewidth: 0.5,
    },
  };
  if (discrete) {
    const range = { zmin: -0.5, zmax: colours.length - 0.5 };
    return { ...trace, ...range, type: "heatmap", colorscale: steps(colours) };
  }
  // What is worse than every level is left blank, so that the lobes stand out.
  const beyond = (end, colour) => (blank === end ? "white" : colour);
  const bands = [beyond("under", colours[0]), ...colours, beyond("over", colours.at(-1))];
  return {
    ...trace,
    type: "contour",
    colorscale: bands.map((colour, n) => [n / (bands.length - 1), colour]),
    contours: { start: 0, end: ticks.length - 1, size: 1 },
    line: { color: OUTLINE, width: 0.5, smoothing: 0 },
  };
}

// White where a cell has no value.
function coverTrace(places) {
  const cover = places.map((place) => Number(Number.isNaN(place)));
  return {
    ...surface(cover),
    type: "heatmap",
    visible: cover.some(Boolean),
    colorscale: steps([CLEAR, "white"]),
    zmin: 0,
    zmax: 1,
    showscale: false,
    hoverinfo: "skip",
    zorder: 1,
  };
}

// Flight times suit every quantity. Other lines were chosen for the first.
const suits = (name) => (lines) => (lines.guide ? name !== "tof" : name === data.first);

function overlays(name, { seams, creases }) {
  const veil = "rgba(235,235,235,0.72)";
  const hatch = { shape: "\\", size: 14, solidity: 0.06, fgcolor: "#888", bgcolor: veil };
  const dotted = { color: INK, width: 1, dash: "2px,3px" };
  const traces = [
    filled(seams, { fillcolor: "white" }),
    filled(data.unsolved, { fillcolor: "#dcdcdc", ...named(data.unsolvedLabel, 2) }),
    filled(data.hatched, { fillpattern: hatch, ...named(data.excludedLabel, 2) }),
    { ...joined(data.hatched), line: { color: "#999", width: 0.8 } },
    { ...joined(creases), line: dotted, visible: !!creases.length, ...named(data.creaseLabel, 2) },
  ];
  for (const { heading, curves, colour, dashed, guide } of data.lines.filter(suits(name))) {
    const line = { color: colour, width: guide ? 0.8 : 1.2, dash: dashed ? "8px,5px" : "solid" };
    traces.push({ ...joined(curves), line, ...named(heading, 3) });
  }
  const at = (path) => ({ x: path.x.map(plotX), y: path.y.map(plotY), hoverinfo: "skip" });
  if (data.track) {
    const line = { color: INK, width: 3 };
    traces.push({ ...at(data.track), mode: "lines", line, ...named(data.track.label, 4) });
  }
  const look = { color: "white", line: { color: INK, width: 1.2 } };
  const marks = data.marks.map((mark, n) => ({
    ...at(mark),
    ...named(mark.label, n / data.marks.length),
    mode: "markers",
    marker: n ? { ...look, size: 8 } : { ...look, size: 14, symbol: "star" },
    cliponaxis: false,
  }));
  traces.push(...marks.reverse()); // The star goes on top.
  return traces.map((trace) => ({ zorder: 2, showlegend: false, ...trace }));
}

// Labels on the contours

const LABEL = { size: 11, letter: 6.5, apart: 260, most: 2 }; // In pixels, and for each level.

// Where each level's label could stand: on a straight stretch, with room between its neighbours.
function candidates(places, labels, pixels) {
  const found = labels.map(() => []);
  const value = (i, j) => places[Math.round(i) * mapColumns + Math.round(j)];
  const [across, up] = pixels.map((axis) => (axis.at(-1) - axis[0]) / (axis.length - 1));
  const inside = (i, j) => i >= 0 && i <= mapRows - 1 && j >= 0 && j <= mapColumns - 1;
  for (let i = 1; i < mapRows - 1; i++) {
    for (let j = 1; j < mapColumns - 1; j++) {
      const level = Math.round(value(i, j));
      const off = value(i, j) - level;
      const [di, dj] = [value(i + 1, j) - value(i - 1, j), value(i, j + 1) - value(i, j - 1)];
      if (!labels[level] || !(4 * Math.abs(off) < Math.max(Math.abs(di), Math.abs(dj)))) continue;
      const [gx, gy] = [di / across / 2, dj / up / 2];
      const slope = Math.hypot(gx, gy);
      const half = (LABEL.letter * labels[level].length) / 2 + 4;
      const [tx, ty] = [gy / slope, -gx / slope];
      const ends = [-half, half].map((far) => [i + (far * tx) / across, j + (far * ty) / up]);
      if (!ends.every((end) => inside(...end))) continue;
      const bend = Math.max(...ends.map((end) => Math.abs(value(...end) - level))) / slope;
      if (!(bend < 3 && slope * LABEL.size < 1.4)) continue;
      const px = pixels[0][i] - (off * gx) / slope ** 2;
      const py = pixels[1][j] - (off * gy) / slope ** 2;
      const angle = (Math.atan(ty / tx) * 180) / Math.PI;
      found[level].push({ px, py, half, angle, cost: 20 * slope + Math.abs(angle) / 90 });
    }
  }
  return found;
}

function annotations({ name, map: bands }, places) {
  const { xaxis, yaxis } = map._fullLayout;
  const inUnits = (days) => days / (data.yUnit?.days ?? 1);
  const pixel = ({ x: [ms], y: [at] }) => ({ px: xaxis.l2p(ms), py: yaxis.l2p(inUnits(at)) });
  const pixels = [
    data.mapX.map((ms) => xaxis.l2p(ms)),
    data.mapY.map((at) => yaxis.l2p(inUnits(at))),
  ];
  const within = (at, axis, half) => at > half && at < axis._length - half;
  const taken = data.marks.map((mark) => ({ ...pixel(mark), half: 34 }));
  const text = (words, { px, py }, color) => ({
    text: literal(words),
    x: plotX(xaxis.p2l(px)),
    y: data.yUnit ? yaxis.p2l(py) : plotX(yaxis.p2l(py)),
    font: { size: LABEL.size, color },
    bgcolor: "rgba(255,255,255,0.85)",
    borderpad: 2,
    showarrow: false,
  });
  const written = data.marks
    .map((mark, n) => ({ ...text(mark.tag, taken[n], INK), xshift: 14, xanchor: "left" }))
    .filter((tag) => tag.text);
  const lines = data.lines.map((each, n) => ({ ...each, places: linePlaces[n] }));
  for (const family of [{ ...bands, places, colour: OUTLINE }, ...lines.filter(suits(name))]) {
    candidates(family.places, family.labels, pixels).forEach((spots, level) => {
      const own = [];
      for (const spot of spots.sort((a, b) => (family.guide ? b.px - a.px : a.cost - b.cost))) {
        if (own.length === (family.guide ? 1 : LABEL.most)) break;
        const far = (other, least) => Math.hypot(other.px - spot.px, other.py - spot.py) > least;
        const seen = within(spot.px, xaxis, spot.half) && within(spot.py, yaxis, spot.half);
        const free = seen && taken.every((other) => far(other, other.half + spot.half));
        if (free && own.every((other) => far(other, LABEL.apart))) {
          [own, taken].forEach((list) => list.push(spot));
          const upright = text(family.labels[level], spot, family.colour);
          written.push({ ...upright, textangle: spot.angle });
        }
      }
    });
  }
  return written;
}

function axis(title, ticks, type) {
  const look = { ticks: "outside", zeroline: false, showgrid: false };
  const spike = { showspikes: true, spikemode: "across", spikethickness: -1, spikecolor: "#666" };
  const range = [ticks[0], ticks.at(-1)];
  return { ...look, ...spike, title: { text: title }, type, range, automargin: true };
}

const whole = { xref: "paper", yref: "paper", x0: 0, x1: 1, y0: 0, y1: 1 };
const border = { type: "rect", ...whole, line: { color: INK, width: 1 } };
const layout = {
  shapes: [border],
  xaxis: axis("Departure date (TDB)", x, "date"),
  yaxis: axis(data.yUnit?.heading ?? "Arrival date (TDB)", y, data.yUnit ? "linear" : "date"),
  margin: { l: 80, r: 20, t: 30, b: 60 },
  font: { family: "system-ui, sans-serif", color: INK },
  hovermode: "closest",
  showlegend: true,
  legend: {
    orientation: "h",
    yref: "container",
    y: 0,
    yanchor: "bottom",
    itemclick: false,
    itemdoubleclick: false,
  },
};
const config = {
  responsive: true,
  scrollZoom: true,
  doubleClick: "reset",
  showTips: false,
  displaylogo: false,
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
};

// The ring is a shape, which moves without the map being contoured again.
function select(cell) {
  showDetails("selected", cell);
  const size = { xsizemode: "pixel", ysizemode: "pixel", x0: -11, x1: 11, y0: -11, y1: 11 };
  const at = { xanchor: plotX(data.x[cell[0]]), yanchor: plotY(data.y[cell[1]]) };
  const ring = { type: "circle", ...size, ...at, line: { color: SELECTED, width: 2.5 } };
  return Plotly.relayout(map, { shapes: [border, ring] });
}

// Labels are placed again whenever the view, the size or the quantity has changed.
let shown = null;
let labelled = "";
function label() {
  const { xaxis, yaxis } = map._fullLayout;
  const view = [shown.quantity.name, xaxis.range, yaxis.range, xaxis._length, yaxis._length].join();
  if (view === labelled) return null;
  labelled = view;
  return Plotly.relayout(map, { annotations: annotations(shown.quantity, shown.places) });
}

async function draw() {
  const quantity = data.quantities[menu.selectedIndex];
  const { name, map: bands } = quantity;
  for (const detail of details) detail.row.classList.toggle("shown", detail.name === name);
  const places = await unpackMap(bands.places);
  if (name !== menu.value) return; // A later choice is on its way.
  shown = { quantity, places };
  const traces = [fillTrace(bands, places), coverTrace(places), ...overlays(name, bands)];
  await Plotly.react(map, traces, map.layout ?? layout, config);
  await label();
  map.dataset.quantity = name;
}

function nearest(axis, value) {
  const distances = axis.map((point) => Math.abs(point - value));
  return distances.indexOf(Math.min(...distances));
}

// Plotly throttles its own search, so a quick click or a tap would get the cell of an earlier hover.
function cellOf({ event, points: [{ xaxis, yaxis }] }) {
  const frame = map.querySelector(".nsewdrag").getBoundingClientRect();
  const across = xaxis.p2l(event.clientX - frame.left);
  const up = yaxis.p2l(event.clientY - frame.top) * (data.yUnit?.days ?? 1);
  return [nearest(data.x, across), nearest(data.y, up)];
}

buildPanel();
await draw();
if (data.marks.length) await select(data.marks[0].cell);
map.on("plotly_relayout", label);
map.on("plotly_hover", (event) => showDetails("pointer", cellOf(event)));
map.on("plotly_unhover", () => showDetails("pointer", null));
map.on("plotly_click", (event) => select(cellOf(event)));
menu.addEventListener("change", draw);
document.body.classList.add("ready");

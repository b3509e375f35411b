// Draws the data that html.py describes. Text from the data reaches the page only as textContent.

const DAY = 86400e3;
const INK = "#1a1a1a";
const SELECTED = "#d55e00";
const CLEAR = "rgba(0,0,0,0)";

const data = JSON.parse(document.getElementById("data").textContent);
const map = document.getElementById("map");
const menu = document.getElementById("quantity");
const [rows, columns] = [data.x.length, data.y.length];

// The inverse of _packed in html.py.
async function unpack({ bytes, decimals }) {
  const packed = new Blob([Uint8Array.from(atob(bytes), (letter) => letter.charCodeAt(0))]);
  const stream = packed.stream().pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const values = new Float64Array(rows * columns).fill(NaN);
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

const arrival = (i, j) => (data.yUnit ? data.x[i] + data.y[j] * DAY : data.y[j]);
const details = [
  { name: "depart", label: "Depart", unit: "TDB", text: (i) => dateText(data.x[i]) },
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
  const notes = [
    `${data.size}. The star is the best, and dots are the best of other types.`,
    excluded && `In grey. ${data.excludedLabel}`,
    data.track && `Black line: ${data.track.label}`,
  ];
  for (const textContent of notes.filter(Boolean)) {
    append(document.getElementById("notes"), "p", { textContent });
  }
}

function showDetails(column, cell) {
  for (const { row, text } of details) {
    row.querySelector(`.${column}`).textContent = cell ? text(...cell) : "";
  }
}

// The map

const plotX = (milliseconds) => new Date(milliseconds).toISOString().slice(0, -1);
const plotY = data.yUnit ? (days) => days / data.yUnit.days : plotX;
const [x, y] = [data.x.map(plotX), data.y.map(plotY)];

// Plotly wants a row for each y, and null for a gap.
function surface(cells) {
  const value = (cell) => (Number.isNaN(cells[cell]) ? null : cells[cell]);
  return { x, y, z: y.map((_, j) => x.map((_, i) => value(i * columns + j))) };
}

function steps(colours) {
  return colours.flatMap((colour, n) => [n, n + 1].map((edge) => [edge / colours.length, colour]));
}

// Plotly takes seconds to work its way across a wide gap. It gets only the rim, which keeps contours
// out, and coverTrace hides what lies within.
function rimmed(cells) {
  const near = [-columns - 1, -columns, -columns + 1, -1, 1, columns - 1, columns, columns + 1];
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
      title: { text: heading, side: "right" },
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
    line: { color: "#17324d", width: 0.5, smoothing: 0 },
  };
}

function points(cells, marker) {
  const at = { x: cells.map(([i]) => x[i]), y: cells.map(([, j]) => y[j]) };
  return { ...at, mode: "markers", marker, cliponaxis: false, hoverinfo: "skip" };
}

// Clear, grey where a cell is excluded, or white where it has no value.
function coverTrace(places) {
  const cover = places.map((place, cell) => (Number.isNaN(place) ? 2 : (excluded?.[cell] ?? 0)));
  return {
    ...surface(cover),
    type: "heatmap",
    visible: cover.some(Boolean),
    colorscale: steps([CLEAR, "rgba(205,205,205,0.75)", "white"]),
    zmin: 0,
    zmax: 2,
    showscale: false,
    hoverinfo: "skip",
    zorder: 1,
  };
}

function overlays() {
  const traces = [];
  if (data.track) {
    const at = { x: data.track.x.map(plotX), y: data.track.y.map(plotY) };
    traces.push({ ...at, mode: "lines", line: { color: INK, width: 3 }, hoverinfo: "skip" });
  }
  const look = { color: "white", line: { color: INK, width: 1.2 } };
  traces.push(
    points(data.marks.slice(1), { ...look, size: 8 }),
    points(data.marks.slice(0, 1), { ...look, size: 14, symbol: "star" }),
  );
  return traces.map((trace) => ({ zorder: 2, ...trace }));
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
  showlegend: false,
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
  const at = { xanchor: x[cell[0]], yanchor: y[cell[1]] };
  const ring = { type: "circle", ...size, ...at, line: { color: SELECTED, width: 2.5 } };
  return Plotly.relayout(map, { shapes: [border, ring] });
}

async function draw() {
  const { name, map: bands } = data.quantities[menu.selectedIndex];
  for (const detail of details) detail.row.classList.toggle("shown", detail.name === name);
  const places = await unpack(bands.places);
  if (name !== menu.value) return; // A later choice is on its way.
  const traces = [fillTrace(bands, places), coverTrace(places), ...overlays()];
  await Plotly.react(map, traces, map.layout ?? layout, config);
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
if (data.marks.length) await select(data.marks[0]);
map.on("plotly_hover", (event) => showDetails("pointer", cellOf(event)));
map.on("plotly_unhover", () => showDetails("pointer", null));
map.on("plotly_click", (event) => select(cellOf(event)));
menu.addEventListener("change", draw);
document.body.classList.add("ready");

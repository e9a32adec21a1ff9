// What all charts share. ECharts draws them.

const INK = "#1c2430";
const MUTED = "#5d6877";
const ACCENT = "#2563a8";
const PALE = "#a9c6e8";
const WARNING = "#c9710d";
const CHAIN_COLOURS = ["#2563a8", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7a6bbd", "#777777"];

const charts = new Map();
const resizer = new ResizeObserver((changes) => changes.forEach(({ target }) => paint(target)));

/** A box that draws itself once it is on the page and has a width. */
function chart(label, height, option, onClick) {
  const box = element("div", { className: "chart" });
  box.style.height = `${height}px`;
  box.setAttribute("role", "img");
  box.setAttribute("aria-label", label);
  charts.set(box, { option, onClick });
  resizer.observe(box);
  return box;
}

function paint(box) {
  if (!charts.has(box) || box.clientWidth === 0) return;
  const drawn = echarts.getInstanceByDom(box);
  if (drawn) return drawn.resize();
  const { option, onClick } = charts.get(box);
  const instance = echarts.init(box);
  instance.setOption({
    animation: false,
    textStyle: { fontFamily: getComputedStyle(document.body).fontFamily },
    grid: { left: 8, right: 18, top: 12, bottom: option.xAxis.name ? 24 : 6, containLabel: true },
    ...option,
  });
  if (onClick) instance.on("click", onClick);
}

/** Replaces a node's content, and frees the charts that were in it. */
function fill(node, ...children) {
  for (const box of node.querySelectorAll(".chart")) {
    resizer.unobserve(box);
    charts.delete(box);
    echarts.getInstanceByDom(box)?.dispose();
  }
  node.replaceChildren(...children.filter((child) => child !== null));
}

function figure(title, caption, height, option, onClick) {
  return element(
    "figure",
    {},
    element("figcaption", {}, element("b", {}, title), " ", caption),
    chart(title, height, option, onClick),
  );
}

function axis(extra = {}) {
  return {
    type: "value",
    scale: true,
    splitNumber: 4,
    nameLocation: "middle",
    nameGap: 24,
    nameTextStyle: { color: INK },
    axisLine: { show: false, onZero: false },
    axisTick: { show: false },
    splitLine: { lineStyle: { color: "#edf0f4" } },
    ...extra,
    axisLabel: { color: MUTED, fontSize: 11, hideOverlap: true, formatter: formatTick, ...extra.axisLabel },
  };
}

/** An axis that ends exactly at its data, whose ragged ends therefore get no label. */
function tightAxis(min, max, extra = {}) {
  return axis({ min, max, ...extra, axisLabel: { showMinLabel: false, showMaxLabel: false } });
}

/** The vertical axis is named above the plot, where no tick label can run into it. */
const namedAbove = (name) => ({ name, nameLocation: "end", nameGap: 12, nameTextStyle: { color: INK, align: "left" } });
const ROOM_FOR_NAMES = { left: 8, right: 18, top: 34, bottom: 24, containLabel: true };

/** ECharts would read a returned string as HTML, so the text goes in a node. */
function tooltip(describe) {
  return { confine: true, formatter: (item) => element("div", { innerText: describe(item) }) };
}

function line(data, color, width, extra = {}) {
  return { type: "line", data, showSymbol: false, silent: true, color, lineStyle: { width }, ...extra };
}

function dots(data, symbolSize, itemStyle, extra = {}) {
  return { type: "scatter", data, symbolSize, itemStyle, progressive: 0, z: 5, ...extra };
}

/** A series of shapes. Each item is [x0, y0, x1, y1], and `shape` gets its corners in pixels. */
function shapes(data, shape, extra = {}) {
  return {
    type: "custom",
    data,
    clip: true,
    progressive: 0,
    encode: { x: [0, 2], y: [1, 3] },
    renderItem: ({ dataIndex }, api) => {
      const [x0, y0, x1, y1] = data[dataIndex];
      return shape(api.coord([x0, y0]), api.coord([x1, y1]), dataIndex);
    },
    ...extra,
  };
}

function segments(data, colourOf, lineWidth, extra) {
  const segment = ([x1, y1], [x2, y2], i) => ({
    type: "line",
    shape: { x1, y1, x2, y2 },
    style: { stroke: colourOf(i), lineWidth },
  });
  return shapes(data, segment, extra);
}

function bars(data, colourOf, extra) {
  const bar = ([left, base], [right, top], i) => {
    const height = data[i][3] === data[i][1] ? 0 : Math.max(2, base - top);
    return {
      type: "rect",
      shape: { x: left, y: base - height, width: Math.max(1, right - left - 1), height },
      style: { fill: colourOf(i) },
    };
  };
  return shapes(data, bar, extra);
}

/** A vertical rule. */
function rule(x, color, label = "", type = "dashed") {
  return {
    silent: true,
    symbol: "none",
    precision: -1,
    lineStyle: { color, type },
    label: { show: label !== "", color, fontSize: 11, formatter: () => label },
    data: [{ xAxis: x }],
  };
}

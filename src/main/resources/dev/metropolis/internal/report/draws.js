// Plots of one group's draws.

/** Traces are stored as whole steps above their least value. */
const traceValues = ({ least, step, chains }) => chains.map((chain) => chain.map((steps) => least + steps * step));

function tracePlot({ trace }) {
  const chains = traceValues(trace);
  if (chains[0].length === 1) {
    return figure("Draws", "one from each chain", 170, {
      xAxis: axis({ name: "chain", splitLine: { show: false } }),
      yAxis: axis(),
      series: [dots(chains.map(([value], i) => [i + 1, value]), 3, { color: ACCENT }, { silent: true })],
    });
  }
  const shown = chains.slice(0, CHAIN_COLOURS.length);
  const caption = [
    shown.length < trace.chainCount ? `the first ${shown.length} chains` : "by chain",
    trace.stride > 1 ? `one draw in ${whole(trace.stride)}` : null,
  ];
  const points = (chain) => chain.map((value, i) => [1 + i * trace.stride, value]);
  return figure("Trace", caption.filter(Boolean).join(", "), 170, {
    xAxis: axis({ name: "draw", min: 0, max: trace.drawCount, interval: Math.ceil(trace.drawCount / 5), splitLine: { show: false } }),
    yAxis: axis(),
    series: shown.map((chain, i) => line(points(chain), CHAIN_COLOURS[i], 1, { lineStyle: { width: 0.8, opacity: 0.75 } })),
  });
}

function densityPlot({ density: { from, to, histogram, curve } }, estimate, run) {
  const edge = (bin) => from + ((to - from) * bin) / histogram.length;
  const inside = (bin) => edge(bin + 1) >= estimate.low && edge(bin) <= estimate.high;
  const along = curve.map((height, i) => [from + ((to - from) * (i + 0.5)) / curve.length, height]);
  const hdi = [Math.max(from, estimate.low), 0, Math.min(to, estimate.high), 0];
  return figure("Density", `with mean and ${percent(run.hdi)} HDI`, 170, {
    xAxis: tightAxis(from, to, { name: estimate.label, splitLine: { show: false } }),
    yAxis: axis({ show: false, min: 0, max: 1.03 * Math.max(...histogram, ...curve), axisLabel: { show: false } }),
    series: [
      bars(histogram.map((height, bin) => [edge(bin), 0, edge(bin + 1), height]), (bin) => (inside(bin) ? PALE : "#dde3ea"), { silent: true }),
      line(along, ACCENT, 1.8, { z: 4, markLine: rule(estimate.mean, INK) }),
      segments([hdi], () => INK, 4, { silent: true, clip: false, z: 6 }),
    ],
  });
}

function autocorrelationPlot({ autocorrelation: { stride, values } }) {
  if (values.length < 2) return null;
  const stems = values.map((value, i) => [i * stride, 0, i * stride, value]);
  return figure("Autocorrelation", "averaged over chains", 170, {
    xAxis: axis({ name: "lag", min: 0, max: (values.length - 1) * stride, minInterval: 1, splitLine: { show: false } }),
    yAxis: axis({ min: Math.min(-0.25, Math.floor(4 * Math.min(...values)) / 4), max: 1, interval: 0.25 }),
    tooltip: tooltip(({ dataIndex }) => `lag ${dataIndex * stride}: ${values[dataIndex]}`),
    series: [segments(stems, () => ACCENT, 3, { clip: false })],
  });
}

/** Two quantities, which the reader chooses, against each other. */
function pairPlot(quantities) {
  if (quantities.length < 2) return null;
  const chooser = (label, selectedIndex) => {
    const select = element("select", { onchange: draw }, ...quantities.map((quantity) => new Option(quantity.label)));
    select.setAttribute("aria-label", label);
    return Object.assign(select, { selectedIndex });
  };
  const [across, up] = [chooser("Horizontal axis", 0), chooser("Vertical axis", 1)];
  const plot = element("div", {});

  function draw() {
    const [x, y] = [across, up].map((select) => quantities[select.selectedIndex]);
    const heights = traceValues(y.trace).flat();
    const points = traceValues(x.trace).flat().map((value, i) => [value, heights[i]]);
    const option = {
      grid: ROOM_FOR_NAMES,
      xAxis: axis({ name: x.label }),
      yAxis: axis(namedAbove(y.label)),
      series: [dots(points, 4, { color: ACCENT, opacity: 0.35 }, { silent: true })],
    };
    fill(plot, chart("Pair plot", DATA_HEIGHT, option));
  }

  draw();
  return element("figure", {}, element("figcaption", {}, element("b", {}, "Pair plot"), " ", up, " against ", across), plot);
}

// Users' text reaches the page only through text nodes, so it can never become markup.

const byId = (id) => document.getElementById(id);

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter((child) => child !== null));
  return node;
}

const muted = (text) => element("span", { className: "muted" }, text);
const note = (text) => element("p", { className: "muted" }, text);

function tile(value, label, className = "") {
  return element("div", { className: "tile" }, element("b", { className }, value), element("span", {}, label));
}

/** A message puts names in backticks. */
function message(status, lead, text, aside = null) {
  const parts = text.split(/`([^`]+)`/).map((part, i) => (i % 2 ? element("code", {}, part) : part));
  return element("p", { className: `message ${status}` }, element("b", {}, lead), element("span", {}, ...parts, aside));
}

/** Long labels tend to differ at their ends, so they lose their middle. */
function shorten(label) {
  const characters = [...label.replace(/\s/g, " ")];
  return (characters.length > 17 ? [...characters.slice(0, 8), "…", ...characters.slice(-8)] : characters).join("");
}

const MISSING = "–";
const whole = (value) => (Number.isFinite(value) ? Math.round(value).toLocaleString("en-US") : MISSING);
const plural = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
const percent = (share) => (Number.isFinite(share) ? `${+(100 * share).toFixed(1)}%` : MISSING);

function formatRhat(value) {
  if (Number.isNaN(value)) return MISSING;
  return value === Infinity ? "∞" : value < 100 ? value.toFixed(3) : value.toPrecision(3);
}

const magnitude = (x) => Math.floor(Math.log10(Math.abs(x)));

/** Shows a value down to the digit where its uncertainty has its third. */
function formatValue(value, uncertainty) {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? MISSING : value > 0 ? "∞" : "-∞";
  if (value === 0) return "0";
  const last = magnitude(uncertainty > 0 && uncertainty < Infinity ? uncertainty : value) - 2;
  if (last >= -6 && Math.abs(value) < 1e12) return value.toFixed(Math.max(0, -last));
  return value.toExponential(Math.min(15, Math.max(1, magnitude(value) - last)));
}

/** One uncertainty for values that are alike enough to be shown to the same digit, or else null. */
function sharedUncertainty(uncertainties) {
  const sorted = uncertainties.filter((value) => value > 0).sort((a, b) => a - b);
  const median = sorted[sorted.length >> 1];
  return sorted[0] > median / 10 && sorted.at(-1) < 10 ** (magnitude(median) + 2) ? median : null;
}

function formatTick(value) {
  const tidy = +value.toPrecision(14);
  const size = Math.abs(tidy);
  return size !== 0 && (size < 1e-4 || size >= 1e7) ? tidy.toExponential() : String(tidy);
}

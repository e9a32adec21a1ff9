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

function message(status, lead, ...text) {
  return element("p", { className: `message ${status}` }, element("b", {}, lead), element("span", {}, ...text));
}

const MISSING = "–";
const whole = (value) => (Number.isFinite(value) ? Math.round(value).toLocaleString("en-US") : MISSING);
const plural = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
const percent = (share) => (Number.isFinite(share) ? `${+(100 * share).toFixed(1)}%` : MISSING);

function formatRhat(value) {
  if (Number.isNaN(value)) return MISSING;
  return value === Infinity ? "∞" : value < 100 ? value.toFixed(3) : value.toPrecision(3);
}

/** Shows a value down to the digit where its uncertainty has its third. */
function formatValue(value, uncertainty) {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? MISSING : value > 0 ? "∞" : "-∞";
  if (value === 0) return "0";
  const magnitude = (x) => Math.floor(Math.log10(Math.abs(x)));
  const last = magnitude(uncertainty > 0 && uncertainty < Infinity ? uncertainty : value) - 2;
  if (last >= -6 && Math.abs(value) < 1e12) return value.toFixed(Math.max(0, -last));
  return value.toExponential(Math.min(15, Math.max(1, magnitude(value) - last)));
}

function formatTick(value) {
  const tidy = +value.toPrecision(14);
  const size = Math.abs(tidy);
  return size !== 0 && (size < 1e-4 || size >= 1e7) ? tidy.toExponential() : String(tidy);
}

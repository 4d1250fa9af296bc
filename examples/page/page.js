// Binds the page's inputs to a template, and its buttons to their jobs. Text reaches the page through textContent only.

import { createPool } from "jemi-wasm";
import { ROWS, exportRows } from "./export.js";
import { race } from "./race.js";

const j = createPool({ nodes: 32, stringBytes: 128 });
const device = j.string("");
const serial = j.integer(0);
const temp = j.float(0, { decimals: 1 });
const humidity = j.float32(0);
const running = j.true();
const frame = j.object({ device, serial, readings: { temp, humidity }, running });

/** @type {Record<string, (input: HTMLInputElement) => unknown>} */
const setters = {
  device: ({ value }) => device.set(value),
  serial: ({ value }) => serial.set(value.trim() ? BigInt(value) : null),
  temp({ value }) {
    byId("temp").textContent = value;
    temp.set(Number(value));
  },
  humidity: ({ value }) => humidity.set(value ? Number(value) : null),
  running: ({ checked }) => running.set(checked),
};

/** What a visitor is told about a value that is refused. @type {Record<string, string>} */
const COMPLAINTS = {
  device: "That name does not fit this demo's memory, so the JSON keeps the last one.",
  serial: "The serial must be a whole number that fits 64 bits, so the JSON keeps the last one.",
};

const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {(id: string, value: number, max: number, caption: string) => void} */
function showBar(id, value, max, caption) {
  const bar = Object.assign(byId(id), { max }, { value });
  if (bar.previousElementSibling) bar.previousElementSibling.textContent = caption;
}

function update() {
  const errors = [];
  for (const input of byId("values").querySelectorAll("input")) {
    try {
      setters[input.name]?.(input);
    } catch {
      errors.push(COMPLAINTS[input.name]);
    }
  }
  byId("error").textContent = errors.join(" ");

  const on = new FormData(/** @type {HTMLFormElement} */ (byId("format")));
  const options = {
    indent: on.has("indent") ? 2 : 0,
    ascii: on.has("ascii"),
    html: on.has("html"),
  };
  byId("json").textContent = frame.toString(options);
  byId("size").textContent = `${frame.byteLength(options)} bytes`;

  for (const name of /** @type {const} */ (["nodes", "stringBytes"])) {
    const { used, peak, capacity } = j.usage()[name];
    showBar(name, used, capacity, `${used} of ${capacity}, peak ${peak}`);
  }
}

/** @type {(ours: number, native: number, unit: string) => string} */
function verdictOf(ours, native, unit) {
  const [winner, loser] =
    ours >= native ? ["jemi-wasm", "JSON.stringify"] : ["JSON.stringify", "jemi-wasm"];
  const ratio = Math.max(ours / native, native / ours).toFixed(1);
  return `${winner} wrote ${ratio} times as many ${unit} a second as ${loser}.`;
}

async function showRace() {
  setEnabled("race", false);
  const rates = await race().finally(() => setEnabled("race", true));
  const best = Math.max(rates.ours, rates.native);
  for (const [id, rate] of Object.entries(rates)) {
    showBar(id, rate, best, `${(rate / 1e6).toFixed(2)} million messages a second`);
  }
  byId("verdict").textContent = verdictOf(rates.ours, rates.native, "messages");
}

let aborter = new AbortController();

async function showExport() {
  aborter = new AbortController();
  for (const id of ["sliced", "exported"]) showBar(id, 0, ROWS, "");
  showExporting(true);
  byId("outcome").textContent = "Writing…";
  try {
    const { sliced, exported, isDownload } = await exportRows(
      aborter.signal,
      (id, rows, milliseconds) => showBar(id, rows, ROWS, `${(milliseconds / 1000).toFixed(2)} s`),
    );
    const verdict = verdictOf(ROWS / exported, ROWS / sliced, "rows");
    byId("outcome").textContent = `${isDownload ? "Download started" : "Saved"}. ${verdict}`;
  } catch (error) {
    const { name, message } = /** @type {Error} */ (error);
    const cause =
      name === "AbortError" ? "Cancelled" : `The browser could not write the file (${message})`;
    byId("outcome").textContent = `${cause}. No file was saved.`;
  }
  showExporting(false);
}

/** @type {(isExporting: boolean) => void} */
function showExporting(isExporting) {
  setEnabled("export", !isExporting);
  setEnabled("cancel", isExporting);
}

/** A button that is really disabled would lose the focus. @type {(id: string, isEnabled: boolean) => void} */
function setEnabled(id, isEnabled) {
  byId(id).setAttribute("aria-disabled", `${!isEnabled}`);
}

/** @type {(id: string, action: () => void) => void} */
function onClick(id, action) {
  byId(id).addEventListener("click", () => {
    if (byId(id).getAttribute("aria-disabled") !== "true") action();
  });
}

document.addEventListener("input", update);
document.addEventListener("submit", (event) => event.preventDefault());
onClick("race", showRace);
onClick("export", showExport);
onClick("cancel", () => aborter.abort());
byId("manual").setAttribute("href", new URL("../../README.md", import.meta.url).href);
update();

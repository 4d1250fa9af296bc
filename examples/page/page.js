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
    } catch (error) {
      errors.push(`${input.name}: ${/** @type {Error} */ (error).message}`);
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

async function showRace() {
  byId("race").toggleAttribute("disabled", true);
  const rates = await race().finally(() => byId("race").toggleAttribute("disabled", false));
  const best = Math.max(rates.ours, rates.native);
  for (const [id, rate] of Object.entries(rates)) {
    showBar(id, rate, best, `${(rate / 1e6).toFixed(2)} million a second`);
  }
  const ratio = (rates.ours / rates.native).toFixed(1);
  byId("verdict").textContent = `${ratio} times the speed, for the same bytes.`;
}

async function showExport() {
  const aborter = new AbortController();
  byId("cancel").onclick = () => aborter.abort();
  for (const id of ["sliced", "exported"]) showBar(id, 0, ROWS, "");
  showExporting(true);
  byId("outcome").textContent = "Writing…";
  try {
    const { sliced, exported } = await exportRows(aborter.signal, (id, rows, milliseconds) =>
      showBar(id, rows, ROWS, `${(milliseconds / 1000).toFixed(2)} s`),
    );
    byId("outcome").textContent = `Saved, at ${(sliced / exported).toFixed(1)} times the speed.`;
  } catch (error) {
    const { name, message } = /** @type {Error} */ (error);
    const cause = name === "AbortError" ? "Cancelled" : `Failed (${message})`;
    byId("outcome").textContent = `${cause}. No file was saved.`;
  }
  showExporting(false);
}

/** @type {(isExporting: boolean) => void} */
function showExporting(isExporting) {
  byId("export").toggleAttribute("disabled", isExporting);
  byId("cancel").toggleAttribute("disabled", !isExporting);
}

document.addEventListener("input", update);
document.addEventListener("submit", (event) => event.preventDefault());
byId("race").addEventListener("click", showRace);
byId("export").addEventListener("click", showExport);
update();

// The recipes of docs/browsers.md, as written, in real browsers.

import { once } from "node:events";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test } from "vitest";
import { blockOf } from "../support/blocks.js";
import { range, sleep } from "../support/expect.js";
import { browser, driver } from "./hosts.js";

const app = inject("app");
const ROWS = 100_000;
const JSON_OF_ROWS = JSON.stringify(range(ROWS).map((id) => ({ id, at: new Date(id), name: "é" })));

/** The test's own source, which may fail, crash its worker, or have no end. */
const ROWS_MODULE = `
  export async function* rowsFor(how) {
    for (let id = 0; id < ${ROWS}; id++) yield { id, at: new Date(id), name: "é" };
    if (how === "fails") throw new Error("The source has failed");
    if (how === "crashes") setTimeout(() => { throw new Error("The worker has crashed"); });
    if (how !== "ends") await new Promise(() => {});
  }`;

/** A picker needs a person, so this one gives a real handle in the origin's private file system. */
const PICKER = `
  window.showSaveFilePicker = async ({ suggestedName }) =>
    (await navigator.storage.getDirectory()).getFileHandle(suggestedName, { create: true })`;

const CALLS = {
  "the page": `(await import("/in-page.js")).exportRows((await import("/rows.js")).rowsFor(how), signal)`,
  "a worker": `(await import("/by-worker.js")).exportByWorker(how, signal)`,
};

let server, origin, onEvents;
afterAll(() => server?.close().closeAllConnections());
beforeAll(async () => {
  const folder = mkdtempSync(join(app, "browser-"));
  const recipes = ["save", "in-page", "by-worker", "export-worker", "events"];
  for (const name of recipes)
    writeFileSync(join(folder, `${name}.mjs`), blockOf("docs/browsers.md", `// ${name}.mjs`));
  writeFileSync(join(folder, "rows.mjs"), ROWS_MODULE);
  const entryPoints = [...recipes, "rows"].map((name) => join(folder, `${name}.mjs`));
  buildSync({ entryPoints, bundle: true, format: "esm", outdir: folder });

  server = createServer(async (request, response) => {
    const script = /^\/([\w-]+)\.m?js$/.exec(request.url)?.[1];
    if (request.url === "/events") await onEvents(await text(request));
    response.setHeader("content-type", script ? "text/javascript" : "text/html");
    response.end(script ? readFileSync(join(folder, `${script}.js`)) : "<!doctype html>");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  origin = `http://127.0.0.1:${server.address().port}`;
});

describe.each(["chromium", "firefox-esr"])("%s", (name) => {
  const downloads = mkdtempSync(join(app, "downloads-"));
  let instance;
  afterAll(() => instance?.close());
  beforeAll(async () => {
    const { launch } = await driver("puppeteer-core");
    const chromium = {
      args: ["--disable-quic", ...(process.getuid() === 0 ? ["--no-sandbox"] : [])],
      downloadBehavior: { policy: "allow", downloadPath: downloads },
    };
    const firefox = {
      browser: "firefox",
      extraPrefsFirefox: { "browser.download.folderList": 2, "browser.download.dir": downloads },
    };
    const settings = name === "chromium" ? chromium : firefox;
    instance = await launch({ executablePath: browser(name), ...settings });
  });

  async function open() {
    const page = await instance.newPage();
    onTestFinished(() => page.close());
    await page.goto(origin);
    return page;
  }

  /** Each way to a file has its set-up, and a call that takes the files away and gives their texts. */
  const DESTINATIONS = {
    "a download": {
      setUp: "window.showSaveFilePicker = undefined",
      async takeFiles(_, isExpected) {
        const isWhole = () =>
          readdirSync(downloads).join() === "rows.json" && !!readFile("rows.json");
        const readFile = (file) => readFileSync(join(downloads, file), "utf8");
        await (isExpected ? expect.poll(isWhole, { timeout: 30_000 }).toBe(true) : sleep(500));
        const texts = readdirSync(downloads).map(readFile);
        rmSync(join(downloads, "rows.json"), { force: true });
        return texts;
      },
    },
    "a picked file": {
      setUp: PICKER,
      takeFiles: (page) =>
        page.evaluate(async () => {
          const folder = await navigator.storage.getDirectory();
          const handles = await Array.fromAsync(folder.values());
          const texts = await Promise.all(handles.map(async (it) => (await it.getFile()).text()));
          await Promise.all(handles.map((it) => it.remove()));
          return texts;
        }),
    },
  };

  const destinations = name === "chromium" ? Object.keys(DESTINATIONS) : ["a download"];
  describe.each(destinations.flatMap((to) => Object.keys(CALLS).map((from) => [from, to])))(
    "an export from %s to %s",
    (from, to) => {
      async function exportRows(how, cancelsAfter = 600_000) {
        const page = await open();
        const outcome = await page.evaluate(`(async (how, signal) => {
          ${DESTINATIONS[to].setUp};
          return ${CALLS[from]}.then(() => "saved", (error) => error.name + ": " + error.message);
        })("${how}", ${cancelsAfter ? `AbortSignal.timeout(${cancelsAfter})` : "AbortSignal.abort()"})`);
        const files = await DESTINATIONS[to].takeFiles(page, outcome === "saved");
        return [outcome, files.map((json) => json === JSON_OF_ROWS)];
      }

      test("is whole", async () => expect(await exportRows("ends")).toEqual(["saved", [true]]));

      test("leaves no file if its source fails", async () =>
        expect(await exportRows("fails")).toEqual(["Error: The source has failed", []]));

      test.each([0, 30, 1500])("leaves no file if it is cancelled after %d ms", async (delay) =>
        expect(await exportRows("stalls", delay)).toEqual([
          expect.stringMatching(/^(Abort|Timeout)Error/),
          [],
        ]),
      );

      if (from === "a worker") {
        test("leaves no file if the worker crashes", async () =>
          expect(await exportRows("crashes")).toEqual([
            expect.stringContaining("has crashed"),
            [],
          ]));
      }
    },
  );

  test("twelve batches of events all arrive, though the page is left while beacons wait", async () => {
    const bodies = [];
    let answer;
    const answered = new Promise((resolve) => (answer = resolve));
    onEvents = (body) => (bodies.push(body), answered);

    const page = await open();
    const refusal = await page.evaluate(`import("/events.js").then(({ record, flush }) => {
      for (let id = 0n; id < 192n; id++) record({ id: 2n ** 63n + id, text: "é".repeat(490) });
      flush();
      try { record("x".repeat(16_381)); } catch (error) { return error.name; }
    })`);
    expect(refusal).toBe("RangeError");
    // Whether Firefox refuses any depends on its version.
    if (name === "chromium") expect(await page.evaluate("localStorage.length")).toBe(8);
    await page.reload();
    answer();
    await page.evaluate(`void import("/events.js")`);

    await expect.poll(() => bodies.length, { timeout: 30_000 }).toBe(12);
    expect(
      bodies
        .join()
        .match(/\d{19}/g)
        .sort(),
    ).toEqual(range(192).map((id) => `${2n ** 63n + BigInt(id)}`));
    expect(await page.evaluate("localStorage.length")).toBe(0);
  });
});

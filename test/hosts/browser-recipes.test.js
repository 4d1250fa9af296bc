// The recipes of docs/browsers.md, as written, in real browsers.

import { once } from "node:events";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test } from "vitest";
import { blockOf, recipeOf } from "../support/blocks.js";
import { range, sleep } from "../support/expect.js";
import { browser, driver, root, run } from "./hosts.js";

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

let server, origin, onEvents, frameModule;
afterAll(() => server?.close().closeAllConnections());
beforeAll(async () => {
  const folder = mkdtempSync(join(app, "browser-"));
  const recipes = ["save", "in-page", "by-worker", "export-worker", "events", "frame"];
  for (const name of recipes) {
    const file = `${name}.mjs`;
    const isOnPage = name === "in-page" || name === "frame";
    writeFileSync(
      join(folder, file),
      isOnPage ? blockOf("docs/browsers.md", `// ${file}`) : recipeOf(file),
    );
  }
  writeFileSync(join(folder, "rows.mjs"), ROWS_MODULE);
  writeFileSync(join(folder, "frame.ts"), blockOf("docs/browsers.md", "// frame.ts"));
  const env = { ...process.env, PATH: `${join(root, "node_modules/.bin")}:${process.env.PATH}` };
  const command = blockOf("docs/browsers.md", "# a template for a page").replace("npx ", "");
  run(folder, "bash", ["-c", `${command.trim()} --path ../node_modules`], { env });
  frameModule = readFileSync(join(folder, "frame.wasm"));
  const entryPoints = [...recipes, "rows"].map((name) => join(folder, `${name}.mjs`));
  buildSync({ entryPoints, bundle: true, format: "esm", outdir: folder });

  server = createServer(async (request, response) => {
    const script = /^\/([\w-]+)\.m?js$/.exec(request.url)?.[1];
    response.setHeader("access-control-allow-origin", "*");
    if (request.url.startsWith("/events?")) return onEvents(request, response, await text(request));
    if (request.url === "/frame.wasm")
      return response.setHeader("content-type", "application/wasm").end(frameModule);
    // A sandboxed page has no origin, so its storage is blocked.
    if (request.url === "/sandboxed")
      response.setHeader("content-security-policy", "sandbox allow-scripts");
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

  async function open(path = "/") {
    const page = await instance.newPage();
    onTestFinished(() => page.close());
    await page.goto(origin + path);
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
        const signals = { null: "undefined", 0: "AbortSignal.abort()" };
        const signal = signals[cancelsAfter] ?? `AbortSignal.timeout(${cancelsAfter})`;
        const outcome = await page.evaluate(`(async (how, signal) => {
          ${DESTINATIONS[to].setUp};
          return ${CALLS[from]}.then(() => "saved", (error) => error.name + ": " + error.message);
        })("${how}", ${signal})`);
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

      test("needs no signal", async () =>
        expect(await exportRows("ends", null)).toEqual(["saved", [true]]));

      if (from === "a worker") {
        test("leaves no file if the worker crashes", async () =>
          expect(await exportRows("crashes")).toEqual([
            expect.stringContaining("has crashed"),
            [],
          ]));
      }
    },
  );

  test("a picker that is cancelled closes the source", async () => {
    const page = await open();
    const outcome = await page.evaluate(async () => {
      window.showSaveFilePicker = () => Promise.reject(new DOMException("", "AbortError"));
      let isClosed = false;
      const rows = new ReadableStream({ cancel: () => void (isClosed = true) });
      const { exportRows } = await window.eval('import("/in-page.js")');
      return exportRows(rows).catch((error) => [error.name, isClosed]);
    });
    expect(outcome).toEqual(["AbortError", true]);
  });

  test("a cross-origin frame, whose picker may not open, gets a download", async () => {
    const page = await open();
    const other = origin.replace("127.0.0.1", "localhost");
    await page.evaluate(`new Promise((onload) =>
      document.body.append(Object.assign(document.createElement("iframe"), { onload, src: "${other}" }))).then(() => {})`);
    const frame = await page.waitForFrame((it) => it.url().startsWith(other));
    await frame.evaluate(`(async (how, signal) => ${CALLS["the page"]})("ends")`);
    const files = await DESTINATIONS["a download"].takeFiles(page, true);
    expect(files.map((json) => json === JSON_OF_ROWS)).toEqual([true]);
  });

  test("a template that is compiled from AssemblyScript writes its frame, and is small", async () => {
    const page = await open();
    const json = await page.evaluate(
      `import("/frame.js").then(({ frameOf }) => new TextDecoder().decode(frameOf(7, 21.53)))`,
    );
    expect(json).toBe('{"device":"pump-7","count":7,"temp":21.5}');
    expect(gzipSync(frameModule).length).toBeLessThan(6000);
  });

  describe("the recipe for events", () => {
    const COUNT = 2000;
    const ALL_IDS = range(COUNT).map((id) => `${2n ** 63n + BigInt(id)}`);
    const RECORD_ALL = `for (let id = 0n; id < ${COUNT}n; id++) record({ id: 2n ** 63n + id, text: "é".repeat(30) })`;
    const FILL_STORAGE = `for (let size = 1 << 22, key = 0; size; size >>= 1)
      try { for (;;) localStorage.setItem(key++, "x".repeat(size)); } catch {}`;

    /** Starts a page with the recipe. `server.failure` answers in the place of the server while it is set. */
    async function start(path, setUp = "") {
      const server = { bodies: new Map(), failures: 0, failure: undefined };
      onEvents = (request, response, body) => {
        if (server.failure) return (server.failures++, server.failure(response));
        server.bodies.set(request.url, body);
        response.end();
      };
      const page = await open(path);
      const errors = [];
      page.on("pageerror", (error) => errors.push(error));
      await page.evaluate(`try { localStorage.clear(); } catch {} ${setUp}`);
      const use = (code) =>
        page.evaluate(`import("/events.js").then(({ record, flush }) => { ${code} })`);
      const ids = () => ([...server.bodies.values()].join().match(/\d{19}/g) ?? []).sort();
      async function expectArrived(expected) {
        await expect.poll(() => ids().length, { timeout: 60_000 }).toBe(expected.length);
        expect([ids(), errors]).toEqual([expected, []]);
      }
      return { server, page, use, expectArrived };
    }

    const FAILURES = {
      "the network is down": (response) => response.destroy(),
      "the server fails": (response) => response.writeHead(503).end(),
    };
    const STORAGES = { free: ["/"], full: ["/", FILL_STORAGE], blocked: ["/sandboxed"] };

    test.each([
      ["the network is down", "free"],
      ["the server fails", "free"],
      ["the server fails", "full"],
      ["the network is down", "blocked"],
    ])("if %s for a while and the storage is %s, all arrive later", async (failure, storage) => {
      const { server, page, use, expectArrived } = await start(...STORAGES[storage]);
      const takesBatch = `try { localStorage.setItem("a", "x".repeat(9999)); true } catch { false }`;
      expect(await page.evaluate(takesBatch)).toBe(storage === "free");
      server.failure = FAILURES[failure];
      await use(RECORD_ALL);
      await sleep(2500);
      expect(server.failures).toBeGreaterThan(1);
      server.failure = undefined;
      await expectArrived(ALL_IDS);
      if (storage === "free") await expect.poll(() => page.evaluate("localStorage.length")).toBe(1);
    });

    test("if the browser is offline for five seconds, all arrive later", async () => {
      const { server, page, use, expectArrived } = await start();
      await use("");
      await page.setOfflineMode(true);
      await use(RECORD_ALL);
      await sleep(5000);
      expect(server.bodies.size).toBe(0);
      await page.setOfflineMode(false);
      await expectArrived(ALL_IDS);
    });

    test("what a page has not sent when it leaves, the next visit sends", async () => {
      const { server, page, use, expectArrived } = await start();
      server.failure = FAILURES["the server fails"];
      await use(RECORD_ALL);
      await page.reload();
      server.failure = undefined;
      await use("");
      await expectArrived(ALL_IDS);
    });

    test("an event that is recorded as the page leaves arrives, even with no storage", async () => {
      const { page, use, expectArrived } = await start("/sandboxed");
      await use(`document.addEventListener("visibilitychange", () => record(2n ** 63n))`);
      await page.goto(`${origin}/next`);
      await expectArrived(ALL_IDS.slice(0, 1));
    });

    test("an event that fits no batch is refused", async () => {
      const { use } = await start();
      expect(
        await use(`try { record("x".repeat(16_381)); } catch (error) { return error.name; }`),
      ).toBe("RangeError");
    });
  });
});

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { join } from "node:path";
import { promisify } from "node:util";
import { buildSync } from "esbuild";
import * as vite from "vite";
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test } from "vitest";
import { sleep } from "../support/expect.js";
import { EXPECTED, browser, driver, root } from "./hosts.js";
import { launchWebKit } from "./webkit.js";

const app = inject("app");
const STRICT = "default-src 'self'";
const WITH_WASM = `${STRICT}; script-src 'self' 'wasm-unsafe-eval'`;

const launchers = {
  async chromium() {
    const { chromium } = await driver("playwright-core");
    return chromium.launch({ executablePath: browser("chromium"), args: ["--disable-quic"] });
  },
  async firefox() {
    const { launch } = await driver("puppeteer-core");
    return launch({ browser: "firefox", executablePath: browser("firefox-esr") });
  },
  webkit: launchWebKit,
};

/** Serves a page that loads one script. Nothing is served as application/wasm. */
async function serve(script, policy) {
  const server = createServer(async ({ url }, response) => {
    if (policy) response.setHeader("content-security-policy", policy);
    response.setHeader("content-type", url === "/" ? "text/html" : "text/javascript");
    if (url === "/")
      return response.end(`<!doctype html><script type="module" src="${script}"></script>`);
    response.end(await readFile(join(app, url)).catch(() => void (response.statusCode = 404)));
  });
  onTestFinished(() => server.close());
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `http://127.0.0.1:${server.address().port}/`;
}

const loopback = { host: "127.0.0.1", port: 0 };

function urlOf(server) {
  onTestFinished(() => server.close());
  return server.resolvedUrls.local[0];
}

async function viteDev(folder) {
  return urlOf(
    await (await vite.createServer({ root: folder, logLevel: "error", server: loopback })).listen(),
  );
}

describe.each(Object.keys(launchers))("%s", (name) => {
  let instance;
  beforeAll(async () => {
    instance = await launchers[name]();
  });
  afterAll(() => instance?.close());

  async function open(url) {
    const page = await instance.newPage();
    onTestFinished(() => page.close());
    await page.goto(url);
    const read = (expression) => expect.poll(() => page.evaluate(expression), { timeout: 60_000 });
    return { page, read };
  }

  async function expectResult(url, expected = EXPECTED) {
    const { page, read } = await open(url);
    await read("document.body.dataset.result").toBeDefined();
    expect(JSON.parse(await page.evaluate("document.body.dataset.result"))).toEqual(expected);
  }

  test("the single file runs in a page", async () => expectResult(await serve("single-file.js")));

  test("the package runs in a Web Worker", async () =>
    expectResult(await serve("in-worker.js", WITH_WASM)));

  test.each(["the single file", "a bundle"])(
    "the package runs in an AudioWorklet, from %s",
    async (how) => {
      const library =
        how === "a bundle" ? "jemi-wasm" : "./node_modules/jemi-wasm/build/jemi.min.js";
      const contents = `import * as jemi from "${library}";\n${await readFile(join(app, "worklet.js"))}`;
      const outfile = join(app, "processor.js");
      buildSync({ stdin: { contents, resolveDir: app }, bundle: how === "a bundle", outfile });
      const json = `{"label":"${"é".repeat(60)}","peak":0.5,"samples":128}`;
      await expectResult(await serve("in-worklet.js"), [json, json]);
    },
  );

  test("the package runs under a strict CSP", async () =>
    expectResult(await serve("single-file.js", WITH_WASM)));

  test("under a CSP that forbids wasm, the error says what to add", async () => {
    const message = expect.stringContaining("add 'wasm-unsafe-eval'");
    await expectResult(await serve("single-file.js", STRICT), { code: "UNAVAILABLE", message });
  });

  test("the package runs in a page that esbuild has bundled", async () => {
    buildSync({ entryPoints: [join(app, "bundled.js")], bundle: true, outdir: join(app, "out") });
    await expectResult(await serve("out/bundled.js"));
  });

  test("the package runs in a page that webpack has bundled", async () => {
    const { default: webpack } = await driver("webpack");
    const output = { path: join(app, "out"), filename: "webpack.js" };
    const stats = await promisify(webpack)({
      mode: "production",
      entry: join(app, "bundled.js"),
      output,
    });
    expect(stats.toJson()).toMatchObject({ errors: [], warnings: [] });
    await expectResult(await serve("out/webpack.js", WITH_WASM));
  });

  test("the package runs under vite dev", async () => expectResult(await viteDev(app)));

  test("the package runs in a page from vite build", async () => {
    await vite.build({ root: app, logLevel: "error" });
    await expectResult(urlOf(await vite.preview({ root: app, preview: loopback })));
  });

  test("the example page follows its inputs, keeps text as text, and races", async () => {
    const { page, read } = await open(await viteDev(join(root, "examples/page")));
    const text = (id) => read(`document.getElementById("${id}").textContent`);
    await text("json").toContain("18446744073709551615");
    await page.type("[name=device]", "<img src=x>");
    await text("json").toContain("<img src=x>");
    await page.type("[name=serial]", "9".repeat(20));
    await text("error").toContain("must be a whole number");
    await page.click("#race");
    await text("verdict").toMatch(/^\S+ wrote \d+\.\d times as many messages a second as \S+$/);
    await text("temp").toBe("21.53");
  });

  test("the example page names its slider, links to the manual, and keeps the focus on a busy button", async () => {
    const { page, read } = await open(await viteDev(join(root, "examples/page")));
    await read(`document.querySelector("[name=temp]").labels[0]?.textContent`).toContain("21.53");
    await page.evaluate(`void fetch(document.getElementById("manual").href)
      .then((response) => response.text()).then((text) => (window.readme = text))`);
    await read("window.readme").toMatch(/^# jemi-wasm/);
    await page.evaluate(
      `(() => { const button = document.getElementById("race"); button.focus(); button.click(); })()`,
    );
    await read(`document.getElementById("verdict").textContent`).toContain("wrote");
    await read("document.activeElement.id").toBe("race");
  });

  // WebKit's driver hangs when a page goes back.
  if (name !== "webkit")
    test("after Back, the example page's JSON agrees with its controls", async () => {
      const { page, read } = await open(await viteDev(join(root, "examples/page")));
      await read(`document.getElementById("temp").textContent`).toBe("21.53");
      await page.type("[name=device]", "changed");
      await page.click("[name=running]");
      await page.goto(new URL("style.css", page.url()).href);
      await page.evaluate("void setTimeout(() => history.back())");
      const agrees = `(() => {
      const { device, running } = JSON.parse(document.getElementById("json").textContent);
      const controls = document.getElementById("values").elements;
      return document.readyState === "complete" && device === controls.device.value && running === controls.running.checked;
    })()`;
      await read(agrees).toBe(true);
      await sleep(300); // the controls may be restored after the load
      await read(agrees).toBe(true);
    });

  test("the example page exports its rows, and saves nothing if that is cancelled", async () => {
    const { page, read } = await open(await viteDev(join(root, "examples/page")));
    const outcome = () => read(`document.getElementById("outcome").textContent`);
    await read(`document.getElementById("temp").textContent`).toBe("21.53");
    // browser-recipes.test.js has real downloads and files. Here the download is only looked at.
    await page.evaluate(`(() => {
      delete window.showSaveFilePicker;
      window.files = [];
      URL.createObjectURL = (blob) => (files.push(blob), "#");
      HTMLAnchorElement.prototype.click = () => {};
    })()`);
    await page.click("#export");
    await page.click("#cancel");
    await outcome().toBe("Cancelled. No file was saved.");
    await page.click("#export");
    await outcome().toMatch(/^Download started\. \S+ wrote \d+\.\d times as many rows/);
    await page.evaluate(`void files[0].slice(-60).text().then((text) => (window.end = text))`);
    await read("[files.length, window.end]").toEqual([
      1,
      expect.stringContaining('{"at":"2026-01-24T03:33:19.000Z","temp":20.81,"rpm":1599}]'),
    ]);
  });
});

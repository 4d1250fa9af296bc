// Runs a suite in a page of a real browser. test/hosts/install provides the browsers and their driver.

import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import type { AddressInfo } from "node:net";
import { delimiter, join, resolve } from "node:path";
import { buildSync } from "esbuild";
import type { Settings } from "./host.js";

/** The little of Puppeteer that is used here. It is not installed at the root. */
interface Puppeteer {
  launch(options: object): Promise<{
    newPage(): Promise<{
      goto(url: string): Promise<unknown>;
      evaluate(code: string): Promise<string>;
    }>;
    close(): Promise<void>;
  }>;
}

const DRIVER = resolve("test/hosts/node_modules/puppeteer-core");

/** The browser's path, if it and the driver are installed. */
export function findBrowser(name: string): string | undefined {
  const paths = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name));
  return existsSync(DRIVER) ? paths.find((path) => existsSync(path)) : undefined;
}

/** Returns what the suite has printed. */
export async function runInBrowser(
  path: string,
  entry: string,
  settings: Settings,
): Promise<string> {
  const { outputFiles } = buildSync({
    entryPoints: [entry],
    bundle: true,
    format: "esm",
    write: false,
    logLevel: "error",
    external: ["node:*", "bun:*", "os"], // which mitata asks for only where they exist
  });
  const files = new Map<string, [string, string | Uint8Array]>([
    ["", ["text/html", "<!doctype html>"]],
    ["suite.js", ["text/javascript", outputFiles[0]!.contents]],
    ["build/jemi.min.js", ["text/javascript", readFileSync("build/jemi.min.js")]],
  ]);
  for (const file of [...settings.documents, "build/jemi.wasm"])
    files.set(file, ["text/plain", readFileSync(file)]);
  const server = createServer(({ url = "/" }, response) => {
    const [type, body] = files.get(decodeURIComponent(url.split("?")[0]!.slice(1))) ?? [];
    // An isolated page gets a finer clock.
    const isolation = {
      "cross-origin-opener-policy": "same-origin",
      "cross-origin-embedder-policy": "require-corp",
    };
    response
      .writeHead(type ? 200 : 404, { "content-type": type ?? "text/plain", ...isolation })
      .end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const isFirefox = path.includes("firefox");
  const browser = await (createRequire(import.meta.url)(DRIVER) as Puppeteer).launch({
    browser: isFirefox ? "firefox" : "chrome",
    executablePath: path,
    args: isFirefox
      ? []
      : ["--disable-quic", ...(process.getuid?.() === 0 ? ["--no-sandbox"] : [])],
    protocolTimeout: 1_800_000,
  });
  try {
    const page = await browser.newPage();
    const query = new URLSearchParams({ settings: JSON.stringify(settings) });
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/?${query}`);
    return await page.evaluate(`{
      const lines = [];
      console.log = (line) => lines.push(line);
      import("/suite.js").then(() => lines.join("\\n"));
    }`);
  } finally {
    await browser.close();
    server.close();
  }
}

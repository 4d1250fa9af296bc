// A realm with nothing but the language and WebAssembly, as an AudioWorklet nearly is.

import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { cursor } from "../support/expect.js";

const HOST = "TextEncoder TextDecoder ReadableStream setTimeout setImmediate MessageChannel";

function bundled(file) {
  const options = { bundle: true, format: "iife", globalName: "jemi", write: false };
  return buildSync({ entryPoints: [file], ...options, logLevel: "error" }).outputFiles[0].text;
}

test.each(["index.js", "jemi.min.js", "parts/index.js", "cjs/index.js"])(
  "importing %s touches nothing of the host's",
  (file) => {
    const touched = [];
    const host = {};
    for (const name of HOST.split(" "))
      Object.defineProperty(host, name, { get: () => void touched.push(name) });
    runInNewContext(bundled(`build/${file}`), host);
    expect([touched, typeof host.jemi.createPool]).toEqual([[], "function"]);
  },
);

test("every file that holds the loader credits it", () => {
  for (const file of ["index.js", "jemi.min.js", "workerd.js", "cjs/index.js"])
    expect(readFileSync(`build/${file}`, "utf8"), file).toContain(
      "Includes @assemblyscript/loader",
    );
});

const jemi = runInNewContext(`${bundled("build/index.js")}; jemi`);
const text = `\ufeff${'é語😀%41"\n'.repeat(3000)}`;

test("templates and strings need no encoder or decoder", () => {
  const node = jemi.createPool({ stringBytes: 1 << 16 }).string("");
  const target = Buffer.alloc(1 << 16);
  const size = node.set(`${text}\ud800`).emitInto(target);
  expect([target.toString("utf8", 0, size), `${node}`, jemi.stringify(node.value)]).toEqual(
    Array(3).fill(JSON.stringify(`${text}\ud800`)),
  );
});

test("`asString` needs no decoder, and still refuses what is not UTF-8", () => {
  expect(jemi.stringify(jemi.asString(Buffer.from(text)))).toBe(JSON.stringify(text));
  for (const bytes of [[0xff], [0xc0, 0x80], [0xed, 0xa0, 0x80], [0xe8, 0xaa]])
    expect(() => jemi.stringify(jemi.asString(Uint8Array.from(bytes)))).toThrow("not UTF-8");
});

test("batches of an async source need no streams", async () => {
  const { value } = await jemi.batches(cursor([{ a: 1 }]), { maxBytes: 9 }).next();
  expect(`${Buffer.from(value.bytes)}`).toBe('[{"a":1}]');
});

test("a stream says what the host lacks", () => {
  const message = expect.stringContaining("no ReadableStream");
  expect(() => jemi.stream([1])).toThrow(expect.objectContaining({ code: "UNAVAILABLE", message }));
});

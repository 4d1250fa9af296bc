// The examples as WASI commands: their output, their size, and what they need of a runtime.

import assert from "node:assert/strict";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import binaryen from "assemblyscript/binaryen";
import { afterAll, describe, expect, test } from "vitest";
import { blockOf } from "../support/blocks.js";
import { jemi as runUnderWasi, printed } from "../support/command.js";
import { compile } from "../support/compile.js";
import { expectAllReadings } from "../support/gateway.js";

const COLORS = '{"colors":{"yellow":[255,255,0],"cyan":[0,255,255],"magenta":[255,0,255]}}';
const { MVP, BulkMemory, BulkMemoryOpt, NontrappingFPToInt, SIMD128, All } = binaryen.Features;
const BULK = MVP | BulkMemory | BulkMemoryOpt;

const app = mkdtempSync(join(tmpdir(), "jemi-devices-"));
cpSync("examples/assembly", app, { recursive: true });
writeFileSync(
  join(app, "dated.ts"),
  readFileSync("test/assembly/dated.ts", "utf8").replace("../../assembly", "jemi-wasm/assembly"),
);
mkdirSync(join(app, "node_modules"));
symlinkSync(resolve("."), join(app, "node_modules/jemi-wasm"));
afterAll(() => rmSync(app, { recursive: true }));

const build = (name, ...more) =>
  compile(
    `${name}.ts`,
    "--baseDir",
    app,
    "--runtime",
    "stub",
    "--use",
    "abort=",
    "--exportStart",
    "_start",
    "-Oz",
    ...more,
  );

function needsOnly(bytes, features) {
  const module = binaryen.readBinaryWithFeatures(bytes, All);
  module.setFeatures(features);
  return module.validate() === 1;
}

test.each(["nested", "pieces", "template"])(
  "jemi's %s example prints its document, with bulk memory alone",
  async (name) => {
    const { wasm } = await build(name);
    let calls = 0;
    const awkward = { step: 3, errno: () => [6, 27, 0][calls++ % 3] };
    expect(runUnderWasi([], "", { module: new WebAssembly.Module(wasm), ...awkward })).toEqual(
      printed(COLORS),
    );
    expect(needsOnly(wasm, BULK)).toBe(true);
  },
);

test("the nested example takes at most 6.5 KiB", async () => {
  expect((await build("nested")).wasm.length).toBeLessThanOrEqual(6.5 * 1024);
});

test("a program carries only the parts that it uses", async () => {
  const partsOf = async (name) => {
    const { text } = await build(name, "--debug");
    const marks = {
      floats: /float\/write/,
      dates: /writeDate/,
      styler: /Style#/,
      tokens: /writeTokens|writePayload/,
      grammar: /acceptJson/,
      ownValues: /own-values\//,
      rollback: /rollback\//,
      batches: /batches\/|gap\//,
      base64: /base64\//,
      heap: /memory\.grow/,
    };
    return Object.keys(marks).filter((part) => marks[part].test(text));
  };
  expect([await partsOf("nested"), await partsOf("sensor")]).toEqual([["heap"], ["floats"]]);
  expect(await partsOf("guest")).toEqual(["dates", "ownValues", "rollback"]);
  expect(await partsOf("gateway")).toEqual(["floats", "tokens", "rollback", "batches"]);
  expect(await partsOf("dated")).toEqual(["dates", "heap"]);
});

test("a program with a date needs no floats, and refuses a time that is no milliseconds", async () => {
  const { wasm } = await build("dated");
  expect(runUnderWasi([], "", { module: new WebAssembly.Module(wasm) })).toEqual(
    printed(
      JSON.stringify(new Date(-62_198_755_200_001)),
      "null",
      '"-009999-01-01T00:00:00.000Z"',
      '"9999-12-31T23:59:59.999Z"',
      "-5",
      "-5",
    ),
  );
  expect(needsOnly(wasm, BULK)).toBe(true);
});

test.each([
  ["never", () => 0],
  ["on every third call", (calls) => (calls % 3 === 1 ? 29 : 0)],
])("the gateway loses no reading if its sends fail %s", async (_, errnoAt) => {
  const module = new WebAssembly.Module((await build("gateway")).wasm);
  let calls = 0;
  const { status, stdout } = runUnderWasi([], "", { module, errno: () => errnoAt(++calls) });
  expect(status).toBe(0);
  expectAllReadings(stdout);
});

test("with a low memory limit, a program never asks for the memory's size", async () => {
  const asks = async (...flags) => (await build("gateway", ...flags)).text.includes("memory.size");
  expect([await asks(), await asks("--lowMemoryLimit", "8192")]).toEqual([true, false]);
});

test("`samplesAt` and `setLossyUtf8` link no allocator, and keep to a low memory limit", async () => {
  const program = `
    import { pool, stdout } from "jemi-wasm/assembly";
    const BYTES = memory.data<u8>([0x61, 0xc3, 7, 0], 2);
    pool.init(memory.data(2048), 2048, 8, 64, 64);
    const name = pool.string("").setLossyUtf8(BYTES, 2);
    const message = pool.array().append(name).append(pool.samplesAt<u16>(BYTES + 2, 1));
    pool.samplesAt<u16>(8190, 2);
    const first = pool.clearStatus();
    name.setLossyUtf8(8191, 2);
    const second = pool.clearStatus();
    message.append(first).append(second).emit(stdout);`;
  writeFileSync(join(app, "plain.ts"), program);
  const { wasm, text } = await build("plain", "--lowMemoryLimit", "8192");
  expect(text).not.toMatch(/memory\.(size|grow)/);
  const module = new WebAssembly.Module(wasm);
  expect(runUnderWasi([], "", { module }).stdout).toBe('["a\ufffd",[7],-5,-5]');
});

test("the formula that the docs give for a region is the code's", async () => {
  const formula = blockOf("docs/assemblyscript.md", "1040 + ").replaceAll("×", "*");
  writeFileSync(
    join(app, "region.ts"),
    `import { pool } from "jemi-wasm/assembly";
    export function init(nodes: i32, stringBytes: i32, bufferBytes: i32, less: i32): i32 {
      return pool.init(1 << 12, ${formula} - less, nodes, stringBytes, bufferBytes);
    }`,
  );
  const { init } = new WebAssembly.Instance(new WebAssembly.Module((await build("region")).wasm))
    .exports;
  const UNAVAILABLE = -12;
  for (const capacities of [
    [32, 256, 256],
    [300, 7, 1],
    [1, 0, 999],
  ])
    expect([init(...capacities, 0), init(...capacities, 1)]).toEqual([0, UNAVAILABLE]);
});

test("the sensor stops when its output fails, and needs only the features and imports that it uses", async () => {
  const { wasm } = await build("sensor");
  expect(
    runUnderWasi([], "", { module: new WebAssembly.Module(wasm), errno: () => 29 }).status,
  ).toBe(1);
  expect([needsOnly(wasm, BULK | NontrappingFPToInt), needsOnly(wasm, BULK)]).toEqual([
    true,
    false,
  ]);
});

test.each(["stub", "minimal", "incremental"])(
  "the guest survives every bad call, with the %s runtime",
  async (runtime) => {
    const { wasm } = await compile(
      "guest.ts",
      "--baseDir",
      app,
      "--runtime",
      runtime,
      "--use",
      "abort=",
      "-O",
    );
    const { memory, INPUT, OUTPUT, report, alarm } = new WebAssembly.Instance(
      new WebAssembly.Module(wasm),
    ).exports;
    const bytes = Buffer.from(memory.buffer);
    const call = (send, input, size = input.length) => {
      bytes.set(input, INPUT.value);
      const result = send(size);
      return result < 0 ? result : bytes.toString("utf8", OUTPUT.value, OUTPUT.value + result);
    };
    const [STRINGS_FULL, BUFFER_TOO_SMALL, OUT_OF_RANGE] = [-2, -3, -5];
    const bad = [
      [STRINGS_FULL, Buffer.alloc(4096, "x")],
      [STRINGS_FULL, Buffer.alloc(200)],
      [BUFFER_TOO_SMALL, Buffer.alloc(900, "x")],
      [OUT_OF_RANGE, Buffer.from([0x61, 0xff])],
      [OUT_OF_RANGE, Buffer.from("é").subarray(0, 1)],
      [OUT_OF_RANGE, Buffer.alloc(0), -1],
    ];
    for (let time = 0; time < 10_000; time++) {
      const [status, ...parameters] = bad[time % bad.length];
      const text = `"},${time}é`;
      const results = [(size) => report(BigInt(time), size), (size) => alarm(time, size)].flatMap(
        (send) => [call(send, ...parameters), call(send, Buffer.from(text))],
      );
      assert.deepEqual(results, [
        status,
        JSON.stringify({ device: "pump-7", time: new Date(time), note: text }),
        status,
        JSON.stringify({ device: "pump-7", detail: { code: time, text } }),
      ]);
    }
    expect(bytes.length).toBe(memory.buffer.byteLength);
  },
);

test.each([
  ["a class with no toNode", "new Pump()", /method toNode\(\)[^]*type '[^']*Pump'/],
  ["an array of a class with no toNode", "[new Pump()]", /method toNode\(\)[^]*type '[^']*Pump'/],
  ["a usize", "<usize>0", /pool.integer\(n\) for a usize/],
  ["a bare null", "null", /pool.null\(\) for null/],
  ["a Map with floats for keys", "new Map<f64, i32>()", /keys must be strings or integers/],
])("%s is a compile error that says what to do", async (_, item, advice) => {
  const name = `refused${item.length}`;
  writeFileSync(
    join(app, `${name}.ts`),
    `import { pool } from "jemi-wasm/assembly"; class Pump {} pool.object().add("a", ${item});`,
  );
  await expect(build(name)).rejects.toThrow(advice);
});

describe("the built modules", () => {
  const read = (name) => readFileSync(`build/${name}.wasm`);

  test.each([
    ["jemi-wasi", BULK],
    ["jemi-scalar", BULK | NontrappingFPToInt],
    ["jemi-standalone", BULK | NontrappingFPToInt],
    ["jemi", BULK | NontrappingFPToInt | SIMD128],
  ])("the module %s needs only the features that the docs list", (name, features) => {
    expect(needsOnly(read(name), features)).toBe(true);
  });

  test("the standalone module imports nothing, and has the same exports and one page", () => {
    const module = new WebAssembly.Module(read("jemi-standalone"));
    const { memory, ...wasm } = new WebAssembly.Instance(module).exports;
    const names = WebAssembly.Module.exports(new WebAssembly.Module(read("jemi-scalar"))).map(
      ({ name }) => name,
    );
    expect([WebAssembly.Module.imports(module), Object.keys(wasm)]).toEqual([[], names]);
    expect(wasm.init(1024, 12288, 4096)).toBe(0);
    expect(`${Buffer.from(memory.buffer, 6400, wasm.emit(wasm.create(4, 1e-7, 0), 0, 0))}`).toBe(
      "1e-7",
    );
    expect(() => memory.grow(1)).toThrow(RangeError);
  });
});

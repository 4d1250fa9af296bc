// Where the module cannot run, the error names the cause.

import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";

const program = (before = "") => `${before};
  import("jemi-wasm")
    .then(({ stringify }) => stringify([1]))
    .catch((error) => error.code + ": " + error.message)
    .then(console.log);`;
const node = (flags, before) =>
  spawnSync(process.execPath, [...flags, "-e", program(before)], { encoding: "utf8" }).stdout;
const capped = (...parameters) =>
  spawnSync("bash", ["-c", 'ulimit -v 4000000; exec "$@"', "-", process.execPath, ...parameters], {
    encoding: "utf8",
  });

test("the error names the cause on a host with no WebAssembly", () => {
  expect(node(["--jitless"])).toMatch(/^UNAVAILABLE: This host has no WebAssembly.*--jitless/);
  const { status, stderr } = spawnSync(process.execPath, ["--jitless", "build/bin.cjs", "1"], {
    encoding: "utf8",
  });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^jemi: .*no WebAssembly/m)]);
});

test("the error names the cause on a host that refuses to compile, and on one without SIMD", () => {
  const refuse =
    'WebAssembly.Module = class { constructor() { throw new WebAssembly.CompileError("no"); } }';
  expect(node([], refuse)).toMatch(/^UNAVAILABLE: .*refuses to compile.*wasm-unsafe-eval/);
  expect(node([], `${refuse}; WebAssembly.validate = () => false`)).toMatch(
    /^UNAVAILABLE: .*lacks.*SIMD/,
  );
});

// Node 20 reserves 10 GB for each memory. Later versions notice the cap and do without.
const failsUnderCap = capped("-e", "new WebAssembly.Memory({ initial: 1 })").status !== 0;

test("the error names the cause where the address space is capped", () => {
  const advice = expect.stringMatching(/address space.*--disable-wasm-trap-handler/);
  expect(capped("-e", program()).stdout).toEqual(failsUnderCap ? advice : "[1]\n");
  expect(capped("build/bin.cjs", "1").stderr).toEqual(failsUnderCap ? advice : "");
  expect(capped("--disable-wasm-trap-handler", "-e", program()).stdout).toBe("[1]\n");
});

#!/usr/bin/env node
// The `jemi` command: jemi-wasi.wasm under node:wasi. It is bundled as CommonJS, which starts
// sooner. It never touches process.stdin or process.stdout, which would make them non-blocking.

import { isUtf8 } from "node:buffer";
import { existsSync, readFileSync, writeSync } from "node:fs";
import { join } from "node:path";

/** Returns the exit status. */
function run(): number {
  if (typeof WebAssembly !== "object")
    return refuse("this Node has no WebAssembly, as under --jitless");
  if ("Deno" in globalThis)
    return refuse("Deno would report a failed write as done: run this with Node or wasmtime");
  if (hasMendedArgument()) return refuse("an argument is not UTF-8: convert it with iconv");
  // Loading node:wasi prints a warning that it is experimental, and stderr is for the user's
  // errors.
  process.removeAllListeners("warning");
  const { WASI } = process.getBuiltinModule("node:wasi");
  const wasi = new WASI({ version: "preview1", args: ["jemi", ...process.argv.slice(2)] });
  const command = new WebAssembly.Module(readFileSync(join(__dirname, "jemi-wasi.wasm")));
  let instance;
  try {
    instance = new WebAssembly.Instance(command, { wasi_snapshot_preview1: wasi.wasiImport });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return refuse(
      "there is no address space for WebAssembly: under `ulimit -v`, " +
        "set NODE_OPTIONS=--disable-wasm-trap-handler",
    );
  }
  return wasi.start(instance);
}

/** Node turns bytes that are not UTF-8 into U+FFFD. Only Linux still shows what they were. */
function hasMendedArgument(): boolean {
  const given = "/proc/self/cmdline";
  const isSuspect = process.argv.slice(2).some((text) => text.includes("\ufffd"));
  return isSuspect && existsSync(given) && !isUtf8(readFileSync(given));
}

function refuse(reason: string): number {
  writeSync(2, `jemi: ${reason}\n`);
  return 1;
}

process.exitCode = run();

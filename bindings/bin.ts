#!/usr/bin/env node
// The `jemi` command: jemi-wasi.wasm under node:wasi. It is bundled as CommonJS,
// which starts sooner. Touching process.stdin or stdout would make them non-blocking.

import { readFileSync } from "node:fs";
import { join } from "node:path";

// node:wasi calls itself experimental as it loads, and stderr is for our users' errors.
process.removeAllListeners("warning");
const { WASI } = process.getBuiltinModule("node:wasi");

const wasi = new WASI({ version: "preview1", args: ["jemi", ...process.argv.slice(2)] });
const command = new WebAssembly.Module(readFileSync(join(__dirname, "jemi-wasi.wasm")));
const imports = { wasi_snapshot_preview1: wasi.wasiImport };
process.exitCode = wasi.start(new WebAssembly.Instance(command, imports));

// Builds a JSON file in a pool, and emits it through the default 4 KiB buffer.
//
//     node examples/file.js FILE

import { readFileSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import { createPool } from "jemi-wasm";

const [path] = process.argv.slice(2);
if (!path) {
  console.error("Usage: node examples/file.js FILE");
  process.exit(2);
}

try {
  const bytes = readFileSync(path);
  const value = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  // Each node but the last takes at least two bytes of the file, and no string grows.
  const pool = createPool({ nodes: (bytes.length >> 1) + 1, stringBytes: bytes.length });
  await pipeline(pool.from(value).chunks(), process.stdout);
} catch (error) {
  console.error(`${path}: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = 1;
}

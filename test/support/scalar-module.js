import { readFileSync } from "node:fs";

export default new WebAssembly.Module(
  readFileSync(new URL("../../build/jemi-scalar.wasm", import.meta.url)),
);

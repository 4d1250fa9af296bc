import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

// One suite runs on both builds. The workerd bundle imports its module, so the
// scalar build can be put in its place.
const project = (name, wasm, alias) => ({
  resolve: { alias },
  test: { name, include: ["test/*.test.js"], provide: { wasm: path(wasm) }, testTimeout: 120_000 },
});

export default defineConfig({
  test: {
    projects: [
      project("simd", "build/jemi.wasm", { "jemi-wasm": path("build/index.js") }),
      project("scalar", "build/jemi-scalar.wasm", {
        "jemi-wasm": path("build/workerd.js"),
        "./jemi.wasm": path("test/support/scalar-module.js"),
      }),
      { test: { name: "programs", include: ["test/programs/*.test.js"], testTimeout: 120_000 } },
    ],
  },
});

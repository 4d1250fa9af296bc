// Puts recipes of docs/arrow.md, as the page has them, into a folder beside their packages.

import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inject } from "vitest";
import { blockOf, recipeOf } from "../support/blocks.js";
import { installed } from "./hosts.js";

const IN_FILES = ["arrow.mjs", "duckdb-wasm.mjs"];
const PACKAGES = ["@duckdb", "@uwdata", "apache-arrow", "fzstd", "lz4-napi", "parquet-wasm"];

/** `releases` gives another release to install under a package's name. */
export function folderWith(name, recipes, releases = {}) {
  const folder = join(inject("app"), name);
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  for (const it of PACKAGES)
    symlinkSync(installed(releases[it] ?? it), join(folder, "node_modules", it));
  for (const recipe of recipes) {
    const code = IN_FILES.includes(recipe)
      ? recipeOf(recipe)
      : blockOf("docs/arrow.md", `// ${recipe}`);
    writeFileSync(join(folder, recipe), code);
  }
  return folder;
}

// Puts the recipes for databases, as the docs have them, into a folder beside their drivers.

import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { blockOf } from "../support/blocks.js";

export const TYPESCRIPT_RECIPES = [
  "pg-json",
  "parsers",
  "pg-cursor",
  "pg-query-stream",
  "postgres",
  "duckdb",
];

/** The JavaScript recipes, each with its page and its first line. */
const OTHER_RECIPES = {
  arrow: ["docs/arrow.md", "// arrow.mjs"],
  express: ["docs/recipes.md", "import express from"],
  fastify: ["docs/recipes.md", "import fastify from"],
  hono: ["docs/recipes.md", "import { Hono }"],
};

const PACKAGES = [
  ...["express", "fastify", "hono", "apache-arrow", "fzstd", "lz4-napi", "@duckdb", "@types"],
  ...["pg", "pg-cursor", "pg-query-stream", "postgres", "postgres-array"],
];

export function writeRecipes(folder) {
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  for (const name of PACKAGES)
    symlinkSync(
      join(import.meta.dirname, "node_modules", name),
      join(folder, "node_modules", name),
    );
  for (const name of TYPESCRIPT_RECIPES) {
    const recipe = blockOf("docs/databases.md", `// ${name}.mts`);
    writeFileSync(join(folder, `${name}.mts`), recipe);
    writeFileSync(join(folder, `${name}.mjs`), transformSync(recipe, { loader: "ts" }).code);
  }
  for (const [name, place] of Object.entries(OTHER_RECIPES))
    writeFileSync(join(folder, `${name}.mjs`), blockOf(...place));
}

// Puts the recipes for databases into a folder beside their drivers.

import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { blockOf, recipeOf } from "../support/blocks.js";

export const TYPESCRIPT_RECIPES = [
  "pg-json",
  "parsers",
  "pg-cursor",
  "pg-query-stream",
  "postgres",
  "duckdb",
];

/** The recipes for servers, each with its page and its first line. */
const SERVER_RECIPES = {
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
    const recipe = recipeOf(`${name}.mts`);
    writeFileSync(join(folder, `${name}.mts`), recipe);
    writeFileSync(join(folder, `${name}.mjs`), transformSync(recipe, { loader: "ts" }).code);
  }
  writeFileSync(join(folder, "arrow.mjs"), recipeOf("arrow.mjs"));
  for (const [name, place] of Object.entries(SERVER_RECIPES))
    writeFileSync(join(folder, `${name}.mjs`), blockOf(...place));
}

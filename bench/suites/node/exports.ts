// A whole export of 100,000 rows, from a real database through HTTP, in the CPU time of the server.
// The recipes are those of the docs. test/hosts/install provides the databases.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { isWanted, report } from "../../race.js";

const ROWS = 100_000;
const ROUNDS = 11;

/** Each way's path, and its name. The first is the peer. */
const JOBS: Record<string, Record<string, string>> = {
  "an export from PostgreSQL": {
    "pg-stringify": "parsers that keep text, and JSON.stringify",
    "pg-json": "row_to_json and raw",
    "pg-values": "the values, by pg-cursor",
    "pg-joined": "row_to_json, joined by hand",
  },
  "an export from DuckDB": {
    "duckdb-stringify": "yieldRowObjectJson and JSON.stringify",
    duckdb: "the recipe",
    "duckdb-joined": "to_json, joined by hand",
    "duckdb-copy": "COPY to the null device",
  },
};

/** Milliseconds of CPU. DuckDB's count as the server's, since it runs in that process. */
interface Cpu {
  server: number;
  database: number;
}

// The little that is used of two helpers of the host tests, which have no types.

interface Recipes {
  writeRecipes(folder: string): void;
}

interface Clusters {
  startCluster(): Promise<{ url: string; remove(): void }>;
}

const helper = <Exports>(name: string): Promise<Exports> =>
  import(pathToFileURL(resolve("test/hosts", name)).href) as Promise<Exports>;

async function measure(origin: string, path: string): Promise<Cpu> {
  const cpu = async (): Promise<Cpu> => (await fetch(`${origin}/cpu`)).json() as Promise<Cpu>;
  const before = await cpu();
  const json = await (await fetch(`${origin}/${path}`)).text();
  const after = await cpu();
  if (path !== "duckdb-copy" && (JSON.parse(json) as unknown[]).length !== ROWS)
    throw new Error(`${path} lacks rows`);
  return { server: after.server - before.server, database: after.database - before.database };
}

const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1]!;

/**
 * Runs the ways in turns, and reports the median of each one's ratios to the peer. Three processes
 * share the processor here, so one round's time can be half of another's.
 */
async function compareWays(
  origin: string,
  job: string,
  ways: Record<string, string>,
): Promise<void> {
  const rounds: Cpu[][] = [];
  while (rounds.length < ROUNDS) {
    const round = [];
    for (const path of Object.keys(ways)) round.push(await measure(origin, path));
    rounds.push(round);
  }
  for (const [index, name] of Object.values(ways).entries()) {
    const time = (part: keyof Cpu): string =>
      median(rounds.map((round) => round[index]![part])).toFixed(0);
    report({
      name: `${job}: ${name}`,
      value: median(rounds.map((round) => round[index]!.server / round[0]!.server)),
      unit: " times as long",
      detail: `${time("server")} ms, and ${time("database")} in PostgreSQL`,
    });
  }
}

for (const [job, ways] of Object.entries(JOBS)) {
  if (!isWanted(job)) continue;
  const folder = mkdtempSync(join(tmpdir(), "jemi-bench-"));
  (await helper<Recipes>("database-recipes.js")).writeRecipes(folder);
  symlinkSync(resolve("."), join(folder, "node_modules/jemi-wasm"));
  cpSync("test/hosts/app/servers/exports.js", join(folder, "exports.mjs"));
  const cluster = await (await helper<Clusters>("cluster.js")).startCluster();
  const server = spawn(process.execPath, [join(folder, "exports.mjs")], {
    env: { ...process.env, DATABASE: cluster.url },
    stdio: ["ignore", "pipe", "inherit"],
  });
  try {
    const [port] = (await once(server.stdout, "data")) as [Buffer];
    await compareWays(`http://127.0.0.1:${Number(port.toString())}`, job, ways);
  } finally {
    server.kill();
    cluster.remove();
    rmSync(folder, { recursive: true });
  }
}

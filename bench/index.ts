// Runs each job in a process or page of its own, on each host that is installed, and prints a table.
//
//     npm run bench -- [--data DIR]... [--baseline FILE] [--chart FILE] [--only PATTERN] [--hosts PATTERN] [SUITE]...

import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { findBrowser, runInBrowser } from "./browsers.js";
import { chart } from "./chart.js";
import type { Settings } from "./host.js";
import type { Result } from "./race.js";

/** The whole jobs, which every host that can runs. The other suites need Node. */
const PORTABLE = [
  "real",
  "records",
  "values",
  "templates",
  "rows",
  "columns",
  "arrow",
  "saving",
  "proxy",
];
const SUITES = [
  ...PORTABLE,
  "rivals",
  "small",
  "engines",
  "twins",
  "limits",
  "responses",
  "exports",
  "baseline",
  "emitter",
  "assembly",
  "command",
  "scaling",
  "process",
];

/** These suites repeat their own measurements, and are slow. */
const RUN_ONCE = ["exports", "command", "scaling", "process"];
/** The engine compiles the same code differently from one process to the next, so a figure is a median of this many. */
const PROCESSES = 3;

const { values, positionals } = parseArgs({
  options: {
    data: { type: "string", multiple: true },
    baseline: { type: "string" },
    chart: { type: "string" },
    only: { type: "string" },
    hosts: { type: "string" },
  },
  allowPositionals: true,
});
const suites = positionals.length ? positionals : SUITES;
const fromCaller = (...path: string[]): string => resolve(process.env.INIT_CWD ?? ".", ...path);
const only = new RegExp(values.only ?? "");
const settings: Settings = {
  baseline: values.baseline && fromCaller(values.baseline),
  documents: (values.data ?? []).flatMap((folder) =>
    readdirSync(fromCaller(folder)).flatMap((name) =>
      name.endsWith(".json") ? [fromCaller(folder, name)] : [],
    ),
  ),
};

if (!suites.every((suite) => SUITES.includes(suite)))
  throw new Error(`The suites are: ${SUITES.join(", ")}`);
if (!settings.documents.length)
  console.error("No documents are run. Name a folder of .json files with --data.");

const installed = (path: string): string | undefined => (existsSync(path) ? path : undefined);
const HOSTS: [kind: string, path: string | undefined][] = [
  ["Node", process.execPath],
  ["Node", installed("test/hosts/node_modules/.bin/node")],
  ["Bun", installed("test/hosts/node_modules/.bin/bun")],
  ["Chromium", findBrowser("chromium")],
  ["Firefox", findBrowser("firefox-esr")],
];

/** Starts a suite in a fresh process or page, and returns the JSON values that it has printed. */
async function runSuite<Line>(
  kind: string,
  path: string,
  suite: string,
  job?: string,
): Promise<Line[]> {
  const entry = `bench/suites/${PORTABLE.includes(suite) ? "" : "node/"}${suite}.ts`;
  const output =
    kind === "Chromium" || kind === "Firefox"
      ? await runInBrowser(path, entry, { ...settings, job })
      : execFileSync(
          path,
          [...(kind === "Node" ? ["--no-deprecation", "--import", "tsx"] : []), entry],
          {
            encoding: "utf8",
            env: { ...process.env, BENCH: JSON.stringify({ ...settings, job }) },
            stdio: ["ignore", "pipe", "inherit"],
          },
        );
  return output
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line) as Line);
}

/** Runs a job in several fresh processes or pages, and returns the median of each of its results. */
async function runJob(kind: string, path: string, suite: string, job: string): Promise<Result[]> {
  const all: Result[] = [];
  for (let left = RUN_ONCE.includes(suite) ? 1 : PROCESSES; left; left--)
    all.push(...(await runSuite<Result>(kind, path, suite, job)));
  return [...new Set(all.map(({ name }) => name))].map((name) => {
    const sorted = all.filter((result) => result.name === name).sort((a, b) => a.value - b.value);
    return sorted[sorted.length >> 1]!;
  });
}

/** A job that fails is reported and fails the run, but does not stop the others. */
function reportFailure(error: unknown): [] {
  console.error(String(error));
  process.exitCode = 1;
  return [];
}

const columns: [string, Result[]][] = [];
for (const [kind, path] of HOSTS) {
  if (!path) {
    console.error(
      `A host (${kind}) is missing, and is not run. Install it with: test/hosts/install`,
    );
    continue;
  }
  const version = /\d+\.\d+/.exec(execFileSync(path, ["--version"], { encoding: "utf8" }))![0];
  const host = `${kind} ${version.replace(/\.0$/, "")}`;
  if (!new RegExp(values.hosts ?? "").test(host)) continue;
  const results: Result[] = [];
  for (const suite of suites.filter((name) => kind === "Node" || PORTABLE.includes(name))) {
    const jobs = await runSuite<string>(kind, path, suite).catch(reportFailure);
    for (const job of jobs.filter((name) => only.test(name))) {
      console.error(`${host}: ${job}…`);
      results.push(...(await runJob(kind, path, suite, job).catch(reportFailure)));
    }
  }
  columns.push([host, results]);
}

function cell(result: Result | undefined): string {
  if (!result) return "";
  const figure = `${Number(result.value.toPrecision(3))}${result.unit}`;
  const loses = result.unit === "×" && result.value < 1;
  return `**${figure}**${loses ? ", a loss" : ""}${result.detail && ` (${result.detail})`}`;
}

console.log(`Measured on ${cpus().length} cores of: ${cpus()[0]?.model}\n`);
console.log(`| work | ${columns.map(([host]) => host).join(" | ")} |`);
console.log(`|${" --- |".repeat(columns.length + 1)}`);
for (const name of new Set(
  columns.flatMap(([, results]) => results.map((result) => result.name)),
)) {
  const cells = columns.map(([, results]) => cell(results.find((result) => result.name === name)));
  console.log(`| ${name} | ${cells.join(" | ")} |`);
}

if (values.chart) writeFileSync(fromCaller(values.chart), chart(columns));

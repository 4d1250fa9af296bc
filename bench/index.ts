// Runs each suite in a process of its own, on this Node and the newest, and prints a table.
//
//     npm run bench -- [--data DIR]... [--chart FILE] [--only PATTERN] [SUITE]...

import { execFileSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { chart } from "./chart.js";
import type { Result } from "./race.js";

const SUITES = [
  "values",
  "real",
  "templates",
  "rows",
  "rivals",
  "emitter",
  "assembly",
  "command",
  "scaling",
  "process",
];
const NEWEST = "test/hosts/node_modules/.bin/node";
/** The chart has the whole jobs against JSON.stringify, won or lost. */
const isCharted = ({ name, unit }: Result): boolean => unit === "×" && !/against|barest/.test(name);

const { values, positionals } = parseArgs({
  options: {
    data: { type: "string", multiple: true },
    chart: { type: "string" },
    only: { type: "string" },
  },
  allowPositionals: true,
});
const suites = positionals.length ? positionals : SUITES;
const fromCaller = (path: string): string => resolve(process.env.INIT_CWD ?? ".", path);
const folders = (values.data ?? []).map(fromCaller);

if (!suites.every((suite) => SUITES.includes(suite)))
  throw new Error(`The suites are: ${SUITES.join(", ")}`);
if (!existsSync(NEWEST))
  console.error("Only this Node is run. For the newest too: npm ci --prefix test/hosts");
if (!folders.length)
  console.error("No documents are run. Name a folder of .json files with --data.");

function runSuite(node: string, suite: string): Result[] {
  console.error(`${suite}…`);
  const parameters = [
    "--no-deprecation",
    "--import",
    "tsx",
    `bench/suites/${suite}.ts`,
    ...folders,
  ];
  try {
    const output = execFileSync(node, parameters, {
      encoding: "utf8",
      env: { ...process.env, BENCH_ONLY: values.only ?? "" },
      stdio: ["ignore", "pipe", "inherit"],
    });
    return output.split("\n").flatMap((line) => (line ? [JSON.parse(line) as Result] : []));
  } catch {
    process.exitCode = 1; // the suite has said why
    return [];
  }
}

const nodes = existsSync(NEWEST) ? [process.execPath, NEWEST] : [process.execPath];
const columns = nodes.map((node): [string, Result[]] => [
  `Node ${execFileSync(node, ["-p", "process.versions.node"], { encoding: "utf8" }).trim()}`,
  suites.flatMap((suite) => runSuite(node, suite)),
]);

function cell(result: Result | undefined): string {
  if (!result) return "";
  const figure = `${Number(result.value.toPrecision(3))}${result.unit}`;
  const loses = result.unit === "×" && result.value < 1;
  return `**${figure}**${loses ? ", a loss" : ""}${result.detail && ` (${result.detail})`}`;
}

console.log(`| work | ${columns.map(([host]) => host).join(" | ")} |`);
console.log(`|${" --- |".repeat(columns.length + 1)}`);
for (const name of new Set(
  columns.flatMap(([, results]) => results.map((result) => result.name)),
)) {
  const cells = columns.map(([, results]) => cell(results.find((result) => result.name === name)));
  console.log(`| ${name} | ${cells.join(" | ")} |`);
}

if (values.chart) {
  const charted = columns.map(([host, results]): [string, Result[]] => [
    host,
    results.filter(isCharted),
  ]);
  writeFileSync(fromCaller(values.chart), chart(charted));
}

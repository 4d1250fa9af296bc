// The WASI command against Miller on a million rows, whole process against whole process.

import { deepStrictEqual } from "node:assert";
import { spawnSync } from "node:child_process";
import {
  closeSync,
  existsSync,
  mkdtempSync,
  openSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { random } from "../../data.js";
import { duration, isWanted, report } from "../../race.js";

const PYTHON = "test/hosts/.venv/bin/python";
const TEMPLATE = '{"time":${time},"device":"${device}","temp":${temp},"humidity":${humidity}}';

const HOSTS = {
  "node:wasi": [process.execPath, "build/bin.cjs", "--rows", TEMPLATE],
  "wasmtime, from Python": [
    PYTHON,
    "scripts/run_wasi.py",
    "build/jemi-wasi.wasm",
    "--rows",
    TEMPLATE,
  ],
};
const MILLER = ["mlr", "--icsv", "--ojsonl", "cat"];

const folder = mkdtempSync(join(tmpdir(), "jemi-bench-"));
const [csv, out] = [join(folder, "rows.csv"), join(folder, "out.jsonl")];
const row = (i: number): string =>
  `${1766000000 + i},pump-${i % 17},${(random() * 40).toFixed(2)},${(random() * 99).toFixed(1)}\n`;

function run([program, ...parameters]: string[], output: string): number {
  const files = [openSync(csv, "r"), openSync(output, "w")];
  const start = performance.now();
  const { status } = spawnSync(program!, parameters, { stdio: [...files, "inherit"] });
  const took = (performance.now() - start) * 1e6;
  files.forEach((file) => closeSync(file));
  if (status !== 0) throw new Error(`${program} failed. Miller comes from: apt-get install miller`);
  return took;
}

/** Miller puts a space after each colon and comma. */
function outputOf(command: string[]): string {
  run(command, out);
  return readFileSync(out, "latin1").replaceAll(" ", "");
}

function raceMiller(name: string, command: string[]): void {
  if (command[0] === PYTHON && !existsSync(PYTHON))
    throw new Error("wasmtime is missing. Install it with: test/hosts/install");
  const rows = Array.from({ length: 1e6 }, (_, i) => row(i));
  writeFileSync(csv, `time,device,temp,humidity\n${rows.join("")}`);
  deepStrictEqual(outputOf(command) === outputOf(MILLER), true, "the outputs differ");
  const rounds = Array.from({ length: 5 }, () => [
    run(command, "/dev/null"),
    run(MILLER, "/dev/null"),
  ]);
  const [ours, theirs] = [0, 1].map((side) => Math.min(...rounds.map((round) => round[side]!)));
  const detail = `${duration(ours!)} to ${duration(theirs!)}`;
  report({ name, value: theirs! / ours!, unit: "×", detail });
}

try {
  for (const [host, command] of Object.entries(HOSTS)) {
    const name = `command under ${host}, against Miller`;
    if (isWanted(name)) raceMiller(name, command);
  }
} finally {
  rmSync(folder, { recursive: true });
}

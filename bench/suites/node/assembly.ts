// Jobs inside an AssemblyScript program: the frame against json-as and UTF-8 encoding, jemi's
// nested example against the baseline's library, and `batches` against a loop by hand.

import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import asc from "assemblyscript/asc";
import { stringify } from "jemi-wasm";
import { READINGS } from "../../frame.js";
import { settings } from "../../host.js";
import { type Work, compare, isWanted, race, report, time } from "../../race.js";

interface Program {
  memory: WebAssembly.Memory;
  PACKET: WebAssembly.Global;
  READINGS?: WebAssembly.Global;
  fill(nodes: number): void;
  prepare(kind: number, items: number): void;
  run(i: number): number;
  runAndFree(): number;
  byHand(): number;
}

/** Compiles a program of bench/assembly/, with the library of the checkout at `root`. */
async function compile(name: string, flags: string[], root = "."): Promise<WebAssembly.Module> {
  let bytes = new Uint8Array();
  const parameters = [`bench/assembly/${name}.ts`, "--config", "bench/assembly/asconfig.json"];
  const { error, stderr } = await asc.main([...parameters, "-o", "out", ...flags], {
    readFile(file, folder) {
      const path = resolve(file.startsWith("assembly") ? root : folder, file);
      return existsSync(path) ? readFileSync(path, "utf8") : null;
    },
    writeFile: (_, contents) => void (bytes = Uint8Array.from(contents as Uint8Array)),
  });
  if (error) throw new Error(stderr.toString());
  return new WebAssembly.Module(bytes);
}

const instantiate = (module: WebAssembly.Module): Program =>
  new WebAssembly.Instance(module).exports as unknown as Program;

function jobOf(module: WebAssembly.Module): Work {
  const { memory, run, PACKET, READINGS: readings } = instantiate(module);
  if (readings) new Float64Array(memory.buffer, readings.value).set(READINGS);
  return Object.assign((i: number) => run(i), {
    written: () => Buffer.from(memory.buffer, PACKET.value),
  });
}

const STUB = ["--runtime", "stub"];
const baselineRoot = settings.baseline && resolve(settings.baseline, "../..");

const FRAME = "frame in AssemblyScript";
if (isWanted(FRAME)) {
  process.env.JSON_MODE = "SIMD";
  const peers = {
    "json-as": jobOf(await compile("json-as", ["--transform", "json-as"])),
    ...(baselineRoot && { "the baseline": jobOf(await compile("ours", STUB, baselineRoot)) }),
  };
  await race(FRAME, jobOf(await compile("ours", STUB)), peers, {
    "json-as": (json) => stringify(JSON.parse(json), { sortKeys: true }),
  });
}

const NESTED = "jemi's nested example in AssemblyScript";
if (isWanted(NESTED)) {
  const ours = jobOf(await compile("nested", STUB));
  if (baselineRoot) {
    await race(NESTED, ours, {
      "the baseline": jobOf(await compile("nested", STUB, baselineRoot)),
    });
  } else {
    const [nanoseconds] = await time([ours]);
    report({ name: NESTED, value: nanoseconds!, unit: " ns", detail: "" });
  }
}

const PUT = "put of an own value, beside a pool of 100 nodes";
if (isWanted(PUT)) {
  const module = await compile("put", STUB);
  const putAmong = (nodes: number): Work => {
    const { fill, run } = instantiate(module);
    fill(nodes);
    return run;
  };
  await compare(PUT, putAmong(100), { "100,000 nodes": putAmong(100_000) });
}

/** The packing program, for each checkout that has compiled it. */
const packers: Record<string, WebAssembly.Module> = {};

async function packing(
  kind: number,
  items: number,
  call: "run" | "runAndFree" | "byHand",
  root = ".",
): Promise<Work> {
  const program = instantiate((packers[root] ??= await compile("packing", STUB, root)));
  program.prepare(kind, items);
  const written = (): Uint8Array => Buffer.from(program.memory.buffer, program.PACKET.value);
  return Object.assign(() => program[call](0), { written });
}

async function showGrowth(name: string, kind: number, call: "run" | "runAndFree"): Promise<void> {
  if (!isWanted(name)) return;
  await compare(name, await packing(kind, 5000, call), {
    "50,000 items": await packing(kind, 50_000, call),
  });
}

for (const [kind, list] of ["each", "an array", "an object", "samples"].entries()) {
  const name = `packing ${list} in AssemblyScript`;
  if (isWanted(name)) {
    await race(name, await packing(kind, 5000, "run"), {
      "splicing by hand": await packing(kind, 5000, "byHand"),
      ...(baselineRoot && { "the baseline": await packing(kind, 5000, "run", baselineRoot) }),
    });
  }
  await showGrowth(`10 times the backlog of ${list}`, kind, "run");
}
await showGrowth("10 times the backlog, freed as it is sent", 0, "runAndFree");

// The frame inside an AssemblyScript program, against json-as and UTF-8 encoding.

import asc from "assemblyscript/asc";
import { stringify } from "jemi-wasm";
import { READINGS } from "../frame.js";
import { type Work, race } from "../race.js";

interface Program {
  memory: WebAssembly.Memory;
  PACKET: WebAssembly.Global;
  READINGS: WebAssembly.Global;
  frame(i: number): number;
}

async function load(name: string, ...flags: string[]): Promise<Work> {
  let bytes = new Uint8Array();
  const parameters = [`bench/assembly/${name}.ts`, "--config", "bench/assembly/asconfig.json"];
  const { error, stderr } = await asc.main([...parameters, "-o", "out", ...flags], {
    writeFile: (_, contents) => void (bytes = Uint8Array.from(contents as Uint8Array)),
  });
  if (error) throw new Error(stderr.toString());

  const program = new WebAssembly.Instance(new WebAssembly.Module(bytes))
    .exports as unknown as Program;
  new Float64Array(program.memory.buffer, program.READINGS.value).set(READINGS);
  const { frame } = program;
  return Object.assign((i: number) => frame(i), {
    written: () => Buffer.from(program.memory.buffer, program.PACKET.value),
  });
}

process.env.JSON_MODE = "SIMD";
const ours = await load("ours", "--runtime", "stub");
const theirs = await load("json-as", "--transform", "json-as");
await race(
  "frame in AssemblyScript",
  ours,
  { "json-as": theirs },
  { "json-as": (json) => stringify(JSON.parse(json), { sortKeys: true }) },
);

// The set-ups of docs/devices.md, as written, in a fresh project.

import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import asc from "assemblyscript/asc";
import { beforeAll, describe, expect, inject, test } from "vitest";
import { blockOf } from "../support/blocks.js";
import { compileWith } from "../support/compile.js";
import { expectAllReadings } from "../support/gateway.js";
import { python, root, run } from "./hosts.js";

const project = join(inject("app"), "device");
const RUN_WASI = join(root, "scripts/run_wasi.py");

const COLORS = '{"colors":{"yellow":[255,255,0],"cyan":[0,255,255],"magenta":[255,0,255]}}\n';
const FRAME = '{"temp":21.5,"tags":["a",7]}\n';
const example = (name) => readFileSync(join(root, `examples/assembly/${name}.ts`), "utf8");
const PROGRAMS = {
  first: [blockOf("docs/assemblyscript.md", "// assembly/index.ts"), FRAME],
  nested: [example("nested"), COLORS],
  pieces: [example("pieces"), COLORS],
  template: [example("template"), COLORS],
  sensor: [example("sensor"), '"time":1700000000000000003,"temp":null,"tags":["a","b"]}\n'],
};

/** wasmtime's Python package stands in for its command. */
function shell(commands) {
  const env = {
    ...process.env,
    JEMI: inject("tarball"),
    PYTHON: python(),
    RUN_WASI,
    npm_config_prefer_offline: "true",
  };
  const script = `set -e; wasmtime() { "$PYTHON" "$RUN_WASI" "$@"; }\n${commands}`;
  return run(project, "bash", ["-c", script], { env });
}

const stepsOf = (title) => blockOf("docs/devices.md", `# ${title}`);
const follow = (title) => shell(stepsOf(title));

beforeAll(() => {
  mkdirSync(project);
  follow("a fresh project");
});

test.each([
  ["first", ["for JavaScript", "with the shim"]],
  ["nested", ["for WASI", "as a component"]],
  ["pieces", ["for WASI", "as a component"]],
  ["template", ["for WASI", "as a component"]],
  ["sensor", ["with the shim", "as a component", "for WASI", "as a component"]],
])("the %s example runs after the documented steps %j", (name, setUps) => {
  const [source, ending] = PROGRAMS[name];
  writeFileSync(join(project, "assembly/index.ts"), source);
  for (const title of setUps) {
    expect(follow(title).slice(-ending.length), title).toBe(ending);
  }
});

test.each([
  ["sensor", 3],
  ["gateway", 32],
])("the %s touches no memory beyond the end that WAMR and wasm3 are told of", (name, lines) => {
  writeFileSync(join(project, "assembly/index.ts"), example(name));
  follow("in less than a page");
  const module = new WebAssembly.Module(readFileSync(join(project, "app.wasm")));
  const fd_write = (_, vector, __, result) => {
    bytes.writeUInt32LE(bytes.readUInt32LE(vector + 4), result);
    writes++;
  };
  const unused = () => expect.unreachable();
  const { exports } = new WebAssembly.Instance(module, {
    wasi_snapshot_preview1: { fd_write, poll_oneoff: unused, proc_exit: unused },
  });
  const bytes = Buffer.from(exports.memory.buffer);
  const beyond = bytes.subarray(exports.__heap_base.value).fill(0xee);
  let writes = 0;
  exports._start();
  expect([writes, new Set(beyond)]).toEqual([lines, new Set([0xee])]);
  // WAMR rounds the data's end up to 16 bytes, and that must not pass the heap's base.
  expect(exports.__data_end.value + 15).toBeLessThan(exports.__heap_base.value);
  expect(exports.__heap_base.value).toBeLessThanOrEqual(8192);
});

test.each([
  ["NODES", [1, 2, 11, 13, 15, 17, 18]],
  ["STRING_BYTES", [0, 30, 45, 50, 56]],
  ["REGION_BYTES", [1, 1900, 2000]],
  ["PACK_BYTES", [1, 3, 60, 90, 100, 120]],
  ["MAX_READINGS", [1, 40, 41]],
])("with less %s, the gateway sends every good reading, or fails", async (name, sizes) => {
  const statuses = [];
  for (const size of sizes) {
    const program = example("gateway").replace(new RegExp(`(const ${name} =) \\d+`), `$1 ${size}`);
    writeFileSync(join(project, "assembly/index.ts"), program);
    const flags = ["--runtime", "stub", "--use", "abort=", "--exportStart", "_start"];
    const { wasm } = await compileWith(asc, "assembly/index.ts", "--baseDir", project, ...flags);
    writeFileSync(join(project, "app.wasm"), wasm);
    const { status, stdout } = spawnSync(python(), [RUN_WASI, "run", "app.wasm"], {
      cwd: project,
      encoding: "utf8",
      timeout: 20_000,
    });
    statuses.push(status);
    if (status === 0) expectAllReadings(stdout, name === "PACK_BYTES" ? size : undefined);
  }
  // The smallest size fails with a status of the program's, and the largest is enough.
  expect([statuses[0] > 0, statuses.includes(null), statuses.at(-1)]).toEqual([true, false, 0]);
});

describe("in 256 MB of address space, on a board with 16 cores", () => {
  const CAP = "ulimit -v 262144; export RAYON_NUM_THREADS=16\n";
  const built = (name) => join(project, "node_modules/jemi-wasm/build", name);

  /** Follows each set-up, with these arguments for the program, and returns the output of each run. */
  function runEverywhere(parameters) {
    const steps = ["with little address space", "precompiled", "on Pulley"].map(stepsOf).join("");
    const script = steps.replace(/^wasmtime run .*/gm, (run) => `${run} ${parameters}; echo ---`);
    const outputs = shell(CAP + script).split("---\n");
    expect([outputs.pop(), outputs.length]).toEqual(["", 4]);
    return outputs;
  }

  test("the gateway runs compiled, precompiled and on Pulley", () => {
    writeFileSync(join(project, "assembly/index.ts"), example("gateway"));
    follow("for WASI");
    for (const output of runEverywhere("")) expectAllReadings(output);
  });

  test("the command does too, and cannot start without the settings", () => {
    cpSync(built("jemi-wasi.wasm"), join(project, "app.wasm"));
    expect(runEverywhere(`'[$1,"$2"]' 21.5 é`)).toEqual(Array(4).fill('[21.5,"é"]\n'));
    const unset = `${CAP}wasmtime run -C parallel-compilation=n app.wasm 1`;
    expect(() => shell(unset)).toThrow("mmap failed to reserve");
  });

  test.each(["jemi.wasm", "jemi-standalone.wasm"])("embed.py runs %s", (name) => {
    expect(shell(`${CAP}"$PYTHON" ${join(root, "examples/embed.py")} ${built(name)}`)).toBe(
      '{"device":"pump-7","temp":21.5}\n{"device":"pump-7","temp":21.6}\n',
    );
  });
});

describe("the command as a component", () => {
  const jemi = (parameters, input) =>
    spawnSync(python(), [RUN_WASI, join(project, "app.component.wasm"), ...parameters], {
      input,
      encoding: "utf8",
    });

  beforeAll(() => {
    cpSync(join(project, "node_modules/jemi-wasm/build/jemi-wasi.wasm"), join(project, "app.wasm"));
    run(project, "npx", [
      "--no",
      "--",
      "jco",
      "new",
      "app.wasm",
      "--wasi-command",
      "-o",
      "app.component.wasm",
    ]);
  });

  test("the command's component fills a template, and fails on a bad value", () => {
    expect(jemi(['["$1"]', "é"])).toMatchObject({ status: 0, stdout: '["é"]\n', stderr: "" });
    expect(jemi(["$1", "x"])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^jemi: value 1[^\n]*\n$/),
    });
  });

  test("the command's component converts rows", () => {
    const ids = Array.from({ length: 50_000 }, (_, id) => id);
    const { status, stdout } = jemi(["--rows", "--array", "${id}"], `id\n${ids.join("\n")}`);
    expect([status, stdout === `[${ids}]\n`]).toEqual([0, true]);
  });
});

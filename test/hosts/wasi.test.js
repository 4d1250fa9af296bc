import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, inject, test } from "vitest";
import { documents } from "./app/documents.js";
import { expectAllReadings } from "../support/gateway.js";
import { EXPECTED, python, root, run, tool } from "./hosts.js";

const app = inject("app");
const built = (name) => join(app, "node_modules/jemi-wasm/build", name);
const wasmtime = (file) => [python(), join(root, "scripts/run_wasi.py"), file];

describe.each(["jemi.wasm", "jemi-scalar.wasm", "jemi-standalone.wasm"])(
  "%s under bare wasmtime",
  (name) => {
    test("the Python example emits its template", () => {
      expect(run(root, python(), ["examples/embed.py", built(name)])).toBe(
        '{"device":"pump-7","temp":21.5}\n{"device":"pump-7","temp":21.6}\n',
      );
    });

    test("the documents give the same bytes", () => {
      const options = {
        input: JSON.stringify(documents),
        env: { ...process.env, PYTHONPATH: "examples" },
      };
      const output = run(root, python(), ["test/hosts/emit_documents.py", built(name)], options);
      expect(JSON.parse(output)).toEqual(EXPECTED);
    });
  },
);

test.each(["stub", "incremental"])(
  "the sensor program runs under wasmtime, with the %s runtime",
  (runtime) => {
    cpSync(join(root, "examples/assembly/sensor.ts"), join(app, "sensor.ts"));
    const flags = ["--runtime", runtime, "--use", "abort=", "--exportStart", "_start", "-O"];
    run(app, join(root, "node_modules/.bin/asc"), ["sensor.ts", ...flags, "-o", "sensor.wasm"]);

    const underNode = `
    const wasi = new (require("node:wasi").WASI)({ version: "preview1" });
    const module = new WebAssembly.Module(fs.readFileSync("sensor.wasm"));
    process.exitCode = wasi.start(new WebAssembly.Instance(module, wasi.getImportObject()));`;
    const lines = ["21.5", "22.5", "null"].map(
      (temp, i) =>
        `{"device":"pump-7","time":170000000000000000${i + 1},"temp":${temp},"tags":["a","b"]}\n`,
    );
    for (const [program, ...rest] of [
      wasmtime("sensor.wasm"),
      [process.execPath, "-e", underNode],
    ]) {
      expect(run(app, program, rest)).toBe(lines.join(""));
    }
  },
);

test("the gateway sends every reading under wasmtime, in SenML packs that fit", () => {
  cpSync(join(root, "examples/assembly/gateway.ts"), join(app, "gateway.ts"));
  const flags = ["--runtime", "stub", "--use", "abort=", "--exportStart", "_start", "-Oz"];
  run(app, join(root, "node_modules/.bin/asc"), ["gateway.ts", ...flags, "-o", "gateway.wasm"]);
  const [program, ...rest] = wasmtime("gateway.wasm");
  expectAllReadings(run(app, program, rest));
});

describe.each([
  ["wasmtime", () => wasmtime(built("jemi-wasi.wasm"))],
  ["the installed bin", () => [join(app, "node_modules/.bin/jemi")]],
  ["the newest Node", () => [tool("node"), built("bin.cjs")]],
])("the command under %s", (host, command) => {
  function jemi(parameters, input) {
    const [program, ...rest] = command();
    return spawnSync(program, [...rest, ...parameters], {
      input,
      encoding: "utf8",
      maxBuffer: 1 << 28,
    });
  }

  test("the command fills a template", () => {
    expect(jemi(['{"temp":$1,"name":"$2"}', "21.5", 'say "hé"'])).toMatchObject({
      status: 0,
      stdout: '{"temp":21.5,"name":"say \\"hé\\""}\n',
      stderr: "",
    });
    expect(jemi(["{"]).status).toBe(2);
  });

  test("the command converts many rows, up to a bad one", () => {
    const ids = Array.from({ length: 300_000 }, (_, id) => id);
    const { status, stdout, stderr } = jemi(["--rows", "[${id}]"], `id\n${ids.join("\n")}\nx\n`);
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/^jemi: line 300002, column 1: .*\n$/),
    ]);
    expect(stdout === ids.map((id) => `[${id}]\n`).join("")).toBe(true);
  });

  test("the command answers a live pipe, and ends when its reader does", async () => {
    const [program, ...rest] = command();
    const child = spawn(program, [...rest, "--rows", "[$1]"]);
    let stderr = "";
    child.stderr.on("data", (chunk) => (stderr += chunk));
    child.stdin.write("1\n");
    expect(`${await once(child.stdout, "data")}`).toBe("[1]\n");
    await once(child.stdout.destroy(), "close");
    child.stdin.write("2\n");
    // wasmtime reports a closed pipe as it does a failing disk.
    const end =
      host === "wasmtime" ? [1, expect.stringContaining("a closed or non-blocking pipe")] : [0, ""];
    expect([(await once(child, "close"))[0], stderr]).toEqual(end);
  });

  test.each(["slow pipe", "read-only file", "full disk", "terminal that hung up"])(
    "the command loses no row in silence to a %s",
    (output) => {
      const report = run(root, python(), [
        "test/hosts/awkward_stdout.py",
        output,
        ...command(),
        "--rows",
        "[$1]",
      ]);
      const { status, rows, stderr } = JSON.parse(report);
      if (output === "slow pipe" && (host !== "wasmtime" || !status)) {
        expect([status, rows, stderr]).toEqual([0, 100_000, ""]);
      } else if (output === "read-only file" && host === "wasmtime") {
        // Rust's stdout reports such writes as done, so no guest can tell. docs/command.md says so.
        expect([status, stderr]).toEqual([0, ""]);
      } else {
        expect([status, stderr]).toEqual([
          1,
          expect.stringMatching(/^jemi: cannot write the output: \D+\n$/),
        ]);
      }
    },
  );

  test("the command leaves stdin blocking, as it found it", () => {
    const script = `
import os, subprocess, sys, time
source, sink = os.pipe()
child = subprocess.Popen(sys.argv[1:], stdin=source)
for text in b"banner\\n", b"a\\n1\\n":
    os.write(sink, text)
    time.sleep(1)
os.close(sink)
print(child.wait(), os.get_blocking(source))`;
    expect(run(root, python(), ["-c", script, ...command(), "--rows", "[${a}]"])).toBe(
      "[1]\n0 True\n",
    );
  });

  test("the command warns of a mistyped name while a live pipe is quiet", async () => {
    const [program, ...rest] = command();
    const child = spawn(program, [...rest, "--rows", "${tmep}"]);
    child.stdin.write("time,temp\n1,2\n");
    expect(`${await once(child.stderr, "data")}`).toMatch(
      /warning: .*no header with the column "tmep"/,
    );
    child.stdin.end("tmep\n7\n");
    expect([`${await once(child.stdout, "data")}`, (await once(child, "close"))[0]]).toEqual([
      "7\n",
      0,
    ]);
  });
});

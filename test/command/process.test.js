import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import binaryen from "assemblyscript/binaryen";
import { expect, test } from "vitest";
import { commandBytes, printed } from "../support/command.js";
import { sleep } from "../support/expect.js";

const BIN = "build/bin.cjs";

// The maximum leaves two pages for the adapter to WASI 0.2.
test("the module has 8 pages, and never grows them", () => {
  const text = binaryen.readBinaryWithFeatures(commandBytes, binaryen.Features.All).emitText();
  expect(text).toMatch(/\(memory \$\w+ 8 10\)/);
  expect(text).not.toContain("memory.grow");
});

test("the bin runs the command with no warning, and passes its status on", () => {
  const run = (...args) => spawnSync(process.execPath, [BIN, ...args], { encoding: "utf8" });
  expect(run('{"temp":$1,"name":"$2"}', "21.5", 'say "hi"')).toMatchObject(
    printed('{"temp":21.5,"name":"say \\"hi\\""}'),
  );
  expect([run("$1", "x").status, run("{").status]).toEqual([1, 2]);
});

test.each([
  ["blocking", []],
  ["non-blocking", ["--import", "data:text/javascript,process.stdin;process.stdout"]],
])(
  "the command answers a live, %s pipe row by row, and ends quietly when its reader does",
  async (_, flags) => {
    const child = spawn(process.execPath, [...flags, BIN, "--rows", "[$1]"]);
    let stderr = "";
    child.stderr.on("data", (chunk) => (stderr += chunk));
    for (const value of [1, 2]) {
      await sleep(100);
      child.stdin.write(`${value}\n`);
      expect(`${await once(child.stdout, "data")}`).toBe(`[${value}]\n`);
    }
    await once(child.stdout.destroy(), "close");
    child.stdin.write("3\n");
    expect([(await once(child, "close"))[0], stderr]).toEqual([0, ""]);
  },
);

test("the bin refuses an argument that is not UTF-8, and takes a true U+FFFD", () => {
  const run = (bytes) =>
    spawnSync("bash", ["-c", `"$0" ${BIN} '"$1"' $'caf${bytes}'`, process.execPath], {
      encoding: "utf8",
    });
  expect(run("\\xe9")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("not UTF-8"),
  });
  expect(run("\\xef\\xbf\\xbd")).toMatchObject(printed('"caf\ufffd"'));
});

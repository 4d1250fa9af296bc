import { beforeAll, describe, expect, test } from "vitest";
import { compileCases, runCase } from "../support/compile.js";
import { range } from "../support/expect.js";

const [DELETE_EARLIER, DELETE_SELF, DELETE_LATER, ADD, CLEAR] = range(5);

describe.each([
  ["the stub runtime, optimized for size", ["--runtime", "stub", "-Oz"]],
  ["the default collector, with assertions", []],
])("under %s, a toNode", (_, flags) => {
  let module;
  beforeAll(async () => {
    module = await compileCases("to-node", ...flags);
  }, 120_000);

  const run = (...parameters) => runCase(module, ...parameters).seen;

  /** What a Map, a Set and an array of the ids below `count` print. */
  const whole = (count) =>
    [{ ...range(count) }, range(count), range(count)].map((value) => JSON.stringify(value));

  test("a toNode may clear the status when nothing has failed", () => {
    expect(run("fallingBack", 2)).toEqual([
      'Ok{"note":{"k":["xx"]},"event":{"id":7,"detail":{"n":[1,2],"text":"xx"}}}',
      32,
      0,
    ]);
  });

  test("a toNode may clear a failure and fall back on less, which loses no node", () => {
    expect(run("fallingBack", 100)).toEqual([
      'Ok{"note":{"k":["cut"]},"event":{"id":7,"detail":null}}',
      32,
      0,
    ]);
  });

  test("a toNode that splices an older list and then fails frees the list with its items", () => {
    expect(run("splicing", 1)).toEqual(['[7,[{"a":1}],"x"]', 25, 2]);
    expect(run("splicing", 100)).toEqual(["StringsFull", 32, 0]);
  });

  test("a toNode may add to its container, however that grows", () => {
    for (const times of [1, 3, 100])
      expect(run("changing", 4, 1, ADD, times)).toEqual(whole(4 + times));
  });

  test("a toNode gives DocumentChanged if it removes an item that is still to come", () => {
    for (const change of [DELETE_LATER, CLEAR])
      expect(run("changing", 4, 1, change, 1)).toEqual(Array(3).fill("DocumentChanged"));
  });

  test("a toNode gives every item or DocumentChanged if it removes items that have been copied", () => {
    const seen = new Set();
    for (const count of [2, 5, 40]) {
      for (const at of range(count)) {
        const runs = [
          run("changing", count, at, DELETE_SELF, 1),
          run("changing", count, at, DELETE_EARLIER, at),
        ];
        for (const outputs of runs) {
          outputs.forEach((output, container) => {
            expect([whole(count)[container], "DocumentChanged"]).toContain(output);
            seen.add(output === "DocumentChanged");
          });
        }
      }
    }
    expect(seen.size).toBe(2);
  });

  test("a toNode may trap, and a reset then leaves the pool as new", () => {
    const { exports, seen } = runCase(module, "create");
    for (const levels of [1, 3]) {
      expect(() => exports.trap(levels)).toThrow(WebAssembly.RuntimeError);
      exports.resetAndUse();
      expect(seen.splice(0)).toEqual(["StringsFull", 300, 2 * 256]);
    }
  });
});

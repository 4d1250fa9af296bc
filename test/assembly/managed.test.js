import { beforeAll, describe, expect, test } from "vitest";
import { compileCases, runCase } from "../support/compile.js";
import { range } from "../support/expect.js";

describe.each([
  ["the stub runtime, optimized for size", ["--runtime", "stub", "-Oz"]],
  ["the default collector, with assertions", []],
])("under %s", (_, flags) => {
  let module;
  beforeAll(async () => {
    module = await compileCases("managed", ...flags);
  }, 120_000);

  test.each([
    [
      "creating",
      [
        -5,
        0,
        0,
        '{"text":"é\\n\\"😀\\ud800"}',
        '{\n "text": "\\u00e9\\n\\"\\ud83d\\ude00\\ud800"\n}',
        1,
        902,
        '{"text":null}',
        "Ok",
      ],
    ],
    ["targets", [4, "..[12]..", "[12]", "12\n", "BufferTooSmall", "BufferTooSmall"]],
    ["nulls", ['{"a":null,"b":null,"c":null,"d":null,"e":null,"zero":0,"f":[null,null,0]}']],
    [
      "names",
      "Ok Ok PoolFull StringsFull BufferTooSmall WrongType OutOfRange StaleNode AlreadyAttached Cycle TooDeep InvalidJson DocumentChanged Unavailable Waiting Unknown".split(
        " ",
      ),
    ],
    [
      "samples",
      [
        "[[-128,127],[0,255],[1,65535],[-1,2147483647],[-9223372036854775808,1],[18446744073709551615,1],[23.8,null],[0.1,1e+21],[-2,3],[4294967295],[]]",
        "4294967295\n[\n -2,\n 3\n]",
      ],
    ],
    [
      "countedSamples",
      [
        "[]",
        "[1,2]",
        "[1,2,3]",
        ...Array(4).fill("OutOfRange"),
        "[[1,2,3],[1,2,3,4],[23.8]]",
        "[[1],[1],[23.8]]",
      ],
    ],
    [
      "quote64",
      [
        '{"time":"1700000000000000001","kind":2}',
        '{"time":4294967295,"kind":"-2"}',
        '{"time":"4294967295","kind":"-2"}{"time":4294967295,"kind":-2}',
        '[-1,"1",1.5,"1970-01-01T00:00:00.000Z",["1","2"],["-1","2"],[4294967295,2],"3",[1,2]]',
      ],
    ],
    ["samplesAreLetGo", [flags.length ? 0 : 1]],
    ["resetLetsSamplesGo", [flags.length ? 0 : 1]],
    [
      "recovering",
      [
        ..."UnavailableUnavailable StringsFull StringsFull AlreadyAttached Cycle WrongType WrongType WrongType".split(
          " ",
        ),
        ..."StringsFull StringsFull StringsFull PoolFull PoolFull Ok".split(" "),
        `{"a":"old","b":"${"y".repeat(19)}"}1,2,3,4,5`,
      ],
    ],
    ["secondPool", Array(3).fill(["StaleNode", "StaleNode[2]Ok"]).flat()],
    [
      "each",
      [
        '{"id":7,"inner":[0,1]}\n{"id":8,"inner":[0,1]}\n',
        '{"rows":[{"id":7,"inner":[0,1]},{"id":8,"inner":[0,1]}],"end":true}',
        "[1,2,1,2]",
      ],
    ],
    ["eachMisused", ["Cycle", "DocumentChanged", "Unavailable", "TooDeep"]],
  ])("the language's own types pass the check %s", (name, expected) => {
    expect(runCase(module, name).seen).toEqual(expected);
  });

  test("a million samples go inside one document from a region of 4 KiB", () => {
    const [status, ...chunks] = runCase(module, "million").seen;
    const json = `{"samples":[${range(1e6).map((i) => i - 500_000)}],"rows":[${range(1e5).map((i) => (i / 2).toFixed(1))}]}`;
    expect([status, chunks[0].length, chunks.join("") === json]).toEqual([0, 2048, true]);
  });
});

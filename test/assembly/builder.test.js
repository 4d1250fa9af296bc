import { beforeAll, describe, expect, test } from "vitest";
import { compile, compileCases, runCase } from "../support/compile.js";

describe.each([
  ["the stub runtime, optimized with SIMD", ["--runtime", "stub", "-O", "--enable", "simd"]],
  ["the default collector, with assertions", []],
])("the builder under %s", (_, flags) => {
  let module;
  beforeAll(async () => {
    module = await compileCases("garbage", ...flags);
  }, 120_000);

  const run = (...parameters) => runCase(module, ...parameters);

  test.each([
    ["beforeInit", [-12, -12, -5]],
    [
      "values",
      [
        '[true,-1,18446744073709551615,-9223372036854775808,0.1,23.8,"é\\"😀",1.230000,null,[1.0],false]',
      ],
    ],
    [
      "emptyValues",
      [0, '{"":["","",0,0,false,"1970-01-01T00:00:00.000Z"],"put":""}', '{"":1,"put":""}', 3],
    ],
    ["templates", ['{"a":[0],"b":[null],"c":true}']],
    ["reading", [2, 1.5, 7, 1, 1, 0, 1, 0, '\x01\n"\\é', -3, '{"a":[7],"b":2,"c":0.1}', "{}", 63]],
    [
      "output",
      [
        '[\n\t{\n\t\t"\\u00e9": "\\u003c"\n\t},\n\tnull\n]',
        '{"é":"<"}\nnull\n',
        -5,
        17,
        '[{"é":"<"},null',
        "]",
        17,
        -12,
        16,
        -11,
        0,
      ],
    ],
    ["longText", [`"${"語".repeat(100)}"`, `"x${"😀".repeat(40)}"`, -5]],
    ["textEnds", [-5, '"cut \\ud83d"']],
    ["blankStart", ["[1]"]],
    ["escapesReadBack", ['"done"']],
    ["stickyStatus", [-1, -1, -1, "[1]", -6, -8, -10, -4]],
    ["besideGarbage", ['["reading 49999"]']],
  ])("the builder passes the check %s", (name, expected) => {
    expect(run(name).seen).toEqual(expected);
  });

  test("nothing is written outside the region or emitInto's target", () => {
    for (let stringBytes = 0; stringBytes < 72; stringBytes++) {
      const { seen, exports, result } = run("crowd", stringBytes, 1 + (stringBytes % 40));
      const area = new Uint8Array(exports.memory.buffer, exports.AREA.value, 8192);
      expect(new Set([...area.subarray(0, 65), ...area.subarray(65 + result)])).toEqual(
        new Set([0xee]),
      );
      expect(seen).toEqual([-3, 0xee, 0, 0xee, 0xee, 0, -2]);
    }
  });
});

test("the builder brings in no allocator", async () => {
  const flags = ["--config", "test/assembly/asconfig.json", "--runtime", "stub", "-O", "--debug"];
  const uses = async (entry) =>
    /memory\.grow|__alloc|__new/.test((await compile(entry, ...flags)).text);
  expect(await uses("test/assembly/garbage.ts")).toBe(true);
  expect(await uses("test/assembly/builder.ts")).toBe(false);
});

import { beforeAll, describe, expect, test } from "vitest";
import { compileCases, runCase } from "../support/compile.js";
import { range } from "../support/expect.js";

const ROUTE =
  '{"points":[{"x":1.0,"label":"start"},null,{"x":2.0,"label":null}],"counts":{"a":[1,2],"b":[]},' +
  '"names":["ann!"],"origin":[["zero"]],"twin":[["zero"]]}';
const TOO_DEEP = -9;

describe.each([
  ["the stub runtime, optimized for size", ["--runtime", "stub", "-Oz"]],
  ["the default collector, with assertions", []],
])("the program's own values, under %s", (_, flags) => {
  let module;
  beforeAll(async () => {
    module = await compileCases("own-values", ...flags);
  }, 120_000);

  const run = (...parameters) => runCase(module, ...parameters).seen;

  test.each([
    [
      "arrays",
      [
        "[[1,2],[],[3]]",
        '["é\\n",null]',
        "[true,false]",
        "[0,1]",
        "[18446744073709551615]",
        "[255,255]",
        "[23.8]",
        "[0.1,null]",
        "null",
      ],
    ],
    [
      "tables",
      [
        "[3,2]",
        "[0.5,2]",
        "[]",
        '{"\\"":-9223372036854775808,"a":2}',
        '{"-128":true,"0":false}',
        '{"18446744073709551615":[-1]}',
        '{"0":0,"99":99}',
      ],
    ],
    [
      "dates",
      [new Date(-1), [new Date(0), null], { at: new Date(1000) }].map((it) => JSON.stringify(it)),
    ],
    ["objects", [`{"route":${ROUTE},"at":["x!"]}`]],
    ["keeping", ["StringsFull[1,2]", 5]],
    ["failingOften", [10_000, 9, '{"detail":{"x":1.0,"label":"ok"}}']],
    ["withoutAllocating", [0]],
    [
      "besideGarbage",
      [JSON.stringify(Object.fromEntries(range(1500).map((i) => [`k${i}`, `${i}!`])))],
    ],
  ])("own values pass the check %s", (name, expected) => {
    expect(run(name)).toEqual(expected);
  });

  test("own values nest 256 deep, and a deeper one or a cycle is refused", () => {
    expect([run("depth", 256), run("depth", 257), run("depth", 0)]).toEqual([
      [2 * 256 + 4, 1000 - 257],
      [TOO_DEEP, 1000],
      [TOO_DEEP, 1000],
    ]);
  });

  test.each([
    ["add", 0, `{"old":[1],"new":{"1":[${ROUTE}]}}`],
    ["put", 1, `{"old":{"1":[${ROUTE}]}}`],
    ["from", 2, '{"old":[1]}'],
    ["append, where a key is due", 3, undefined],
    ["add, with older nodes inside", 4, `{"old":[1],"new":{"k":1.5,"nodes":[7],"route":${ROUTE}}}`],
  ])("%s changes nothing and loses no node, wherever the pool runs out", (_, way, whole) => {
    const sizes = [...range(50).map((i) => [9 + i, 500]), ...range(110).map((i) => [100, 4 + i])];
    const statuses = new Set();
    for (const size of sizes) {
      const [free, bytes, status, ...after] = run("crowded", ...size, way);
      statuses.add(status);
      if (status === "Ok") expect(after[2]).toBe(whole);
      else expect(after, `${size}`).toEqual([free, bytes, '{"old":[1]}', '[1.5,"k",7]']);
    }
    expect(statuses).toEqual(new Set(["PoolFull", "StringsFull", whole ? "Ok" : "WrongType"]));
  });
});

import fc from "fast-check";
import { createPool } from "jemi-wasm";
import { expect, test } from "vitest";
import { fails } from "../support/expect.js";
import { almostJson, parses } from "../support/almost-json.js";
import { check } from "../support/property.js";

const pool = createPool({ stringBytes: 1 << 16 });

test("a raw node keeps its tokens as typed, and drops the white space between them", () => {
  expect(`${pool.raw(' {\r\n\t"a b" : [ 1.50, -0, 1E+400, "\\u00e9\\/" ] } ')}`).toBe(
    '{"a b":[1.50,-0,1E+400,"\\u00e9\\/"]}',
  );
});

test("a lone surrogate in a raw node is escaped", () => {
  expect(`${pool.raw('"\ud800"')}`).toBe('"\\ud800"');
});

test.each([
  ["", 0],
  ["[1,]", 3],
  ["[1 2]", 3],
  ["01", 1],
  ["1.", 2],
  ["-", 1],
  ["1e+", 3],
  ["nul", 3],
  ["truE", 3],
  ['"\n"', 1],
  ['"\\x"', 2],
  ['"\\u12g4"', 5],
  ["{1:2}", 1],
  ['{"a"}', 4],
  ["[}", 1],
  ["1,2", 1],
  ["]", 0],
  ["[]]", 2],
  ["\ufeff1", 0],
  ['["é語😀",x]', 8],
  [`["${"😀".repeat(3000)}"x`, 6003],
])("the error for invalid raw text has its offset (%#)", (json, offset) => {
  const before = pool.usage();
  const error = fails("INVALID_JSON", () => pool.raw(json));
  expect([error.offset, pool.usage()]).toEqual([offset, before]);
  expect(error.message).toContain(`offset ${offset}`);
});

test("a raw node nests 4,096 levels, and no more", () => {
  const nested = (depth) => `${'[{"a":'.repeat(depth / 2)}1${"}]".repeat(depth / 2)}`;
  expect(`${pool.raw(nested(4096))}`).toBe(nested(4096));
  fails("TOO_DEEP", () => pool.raw(`[${nested(4096)}]`));
});

test("`pool.raw` accepts exactly what JSON.parse does", () => {
  check(
    20_000,
    fc.property(almostJson, (json) => {
      pool.reset();
      if (parses(json)) expect(JSON.parse(`${pool.raw(json)}`)).toEqual(JSON.parse(json));
      else fails("INVALID_JSON", () => pool.raw(json));
    }),
  );
});

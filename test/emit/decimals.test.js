import fc from "fast-check";
import { createPool, stream, stringify } from "jemi-wasm";
import { expect, test } from "vitest";
import { cursor, fails, range, textOf } from "../support/expect.js";
import { check } from "../support/property.js";

/** What `decimals` should make of a number whose shortest form is this text. */
function rounded(number, decimals, shortest = JSON.stringify(number)) {
  const [digits, exponent = 0] = shortest.split("e");
  if ((digits.split(".")[1]?.length ?? 0) - exponent <= decimals || shortest === "null")
    return shortest;
  return number
    .toFixed(decimals)
    .replace(/\.0*$|(\.\d*?)0+$/, "$1")
    .replace(/^-0$/, "0");
}

const nudged = (number, steps) => {
  const bits = new BigInt64Array(Float64Array.of(number).buffer);
  bits[0] += BigInt(steps);
  return new Float64Array(bits.buffer)[0];
};

/** Any double, and those at and beside short decimals, ties, and the ends of the quick way. */
const number = fc.noBias(
  fc.oneof(
    fc.double(),
    fc
      .tuple(
        fc.bigInt(-(10n ** 17n), 10n ** 17n),
        fc.integer({ min: 1, max: 17 }),
        fc.constantFrom("", "5"),
        fc.nat(22),
        fc.integer({ min: -1, max: 1 }),
      )
      .map(([digits, count, tie, scale, steps]) =>
        nudged(Number(`${`${digits}`.slice(0, count + 1)}${tie}e-${scale}`), steps),
      ),
    fc
      .tuple(
        fc.constantFrom("1", "4", "-1", "9.999999999999999"),
        fc.integer({ min: -16, max: 22 }),
        fc.integer({ min: -2, max: 2 }),
      )
      .map(([lead, power, steps]) => nudged(Number(`${lead}e${power}`), steps)),
    fc.tuple(fc.integer(), fc.nat(20)).map(([whole, halvings]) => whole / 2 ** halvings),
  ),
);

test("a number with more decimals is rounded as by toFixed, and any other stays", () => {
  const pool = createPool();
  const property = fc.property(fc.array(number, { minLength: 200, maxLength: 200 }), (numbers) => {
    const floats = Float32Array.from(numbers);
    const shortest = stringify(floats).slice(1, -1).split(",");
    pool.reset();
    const nodes = [pool.from(numbers), pool.from(floats)];
    for (const decimals of range(16)) {
      const doubles = `[${numbers.map((it) => rounded(it, decimals))}]`;
      const singles = `[${Array.from(floats, (it, i) => rounded(it, decimals, shortest[i]))}]`;
      expect([
        ...[numbers, Float64Array.from(numbers), floats].map((it) => stringify(it, { decimals })),
        ...nodes.map((node) => node.toString({ decimals })),
      ]).toEqual([doubles, doubles, singles, doubles, singles]);
    }
  });
  check(120, property);
});

test.each([
  [1.005, 2, "1"],
  [2.5, 0, "3"],
  [-2.5, 0, "-3"],
  [-0.004, 2, "0"],
  [-0, 2, "0"],
  [99.999, 2, "100"],
  [1234567.1, 15, "1234567.1"],
  [1e-7, 7, "1e-7"],
  [1.26e-7, 8, "0.00000013"],
  [1e21, 0, "1e+21"],
])("%d with %d decimals is %s", (value, decimals, json) => {
  expect(stringify(value, { decimals })).toBe(json);
});

test("`decimals` leaves alone a node's own decimals, raw text, strings and bigints", () => {
  const pool = createPool();
  const node = pool.array(
    pool.float(1.256, { decimals: 4 }),
    pool.raw("1.256"),
    "1.256",
    2n ** 60n,
    pool.lazy(1.256),
  );
  expect(node.toString({ decimals: 1 })).toBe('[1.2560,1.256,"1.256",1152921504606846976,1.3]');
});

test("`decimals` combines with the other options, a replacer and a stream", async () => {
  const options = {
    decimals: 1,
    lines: true,
    indent: 1,
    replacer: (_, it) => (it === 1 ? 1 / 3 : it),
  };
  expect(await textOf(stream(cursor([[1], Float32Array.of(23.86)]), options))).toBe(
    "[\n 0.3\n]\n[\n 23.9\n]\n",
  );
  fails("OUT_OF_RANGE", () =>
    createPool().float(NaN).toString({ decimals: 1, nonFinite: "error" }),
  );
});

test.each([
  ["OUT_OF_RANGE", -1],
  ["OUT_OF_RANGE", 16],
  ["OUT_OF_RANGE", 1.5],
  ["WRONG_TYPE", "2"],
])(
  "the error is %s for the `decimals` %j",
  (code, decimals) => void fails(code, () => stringify(1, { decimals })),
);

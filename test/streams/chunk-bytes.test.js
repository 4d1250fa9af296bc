// The option `chunkBytes` of the top-level `chunks` and `stream`.

import { tableFromArrays } from "apache-arrow";
import fc from "fast-check";
import {
  asBase64,
  asPages,
  asRows,
  batches,
  chunks,
  createPool,
  encode,
  raw,
  stream,
  stringify,
  toResponse,
} from "jemi-wasm";
import { describe, expect, test } from "vitest";
import { cursor, decode, fails, never, range, sleep } from "../support/expect.js";
import { check } from "../support/property.js";

const [KiB, MiB] = [1 << 10, 1 << 20];
const rowsOf = (count) => range(count).map((id) => ({ id, name: `é<${id}>`, at: new Date(id) }));

/** Gives the chunks that come out, and then the error if there is one. */
async function drain(output) {
  const all = [];
  try {
    for await (const chunk of output) all.push(chunk);
    return [all];
  } catch (error) {
    return [all, error];
  }
}

const VALUES = {
  records: rowsOf,
  pages: (count) => asPages([rowsOf(count), [], rowsOf(3)]),
  columns: (count) => asRows({ at: Float64Array.from(range(count)) }, { dates: ["at"] }),
  "an Arrow table": (count) => asRows(tableFromArrays({ id: Int32Array.from(range(count)) })),
  "long values": (count) => ["é".repeat(20 * count), asBase64(Buffer.alloc(count)), raw("1.50")],
};
const OPTIONS = [
  {},
  { lines: true },
  { indent: 2, ascii: true, html: true },
  { sortKeys: true, bigint: "string", decimals: 1, borrow: true },
  { replacer: (_, value) => value },
];

describe.each([
  ["chunks", chunks],
  ["stream", stream],
])("%s", (_, write) => {
  test("gives the same bytes, and every chunk but the last is full", () =>
    check(
      150,
      fc.asyncProperty(
        fc.constantFrom(...Object.values(VALUES)),
        fc.noBias(fc.nat(4000)),
        fc.constantFrom(...OPTIONS),
        fc.constantFrom(KiB, 1025, 16 * KiB, 16 * KiB + 1, 32 * KiB, 50_000, 64 * MiB),
        async (valueOf, count, options, chunkBytes) => {
          const whole = encode(valueOf(count), options);
          const [all, error] = await drain(write(valueOf(count), { ...options, chunkBytes }));
          const sizes = range(Math.ceil(whole.length / chunkBytes)).map((index) =>
            Math.min(chunkBytes, whole.length - index * chunkBytes),
          );
          expect([error, all.map((chunk) => chunk.buffer.byteLength)]).toEqual([undefined, sizes]);
          expect(Buffer.concat(all).equals(whole)).toBe(true);
        },
      ),
    ));

  test.each([
    [1023, "OUT_OF_RANGE"],
    [64 * MiB + 1, "OUT_OF_RANGE"],
    [2048.5, "OUT_OF_RANGE"],
    [NaN, "OUT_OF_RANGE"],
    ["2048", "WRONG_TYPE"],
    [null, "WRONG_TYPE"],
  ])("refuses %j at the call", (chunkBytes, code) => {
    expect(fails(code, () => write([], { chunkBytes })).message).toContain("chunkBytes");
  });

  test("reads about one chunk ahead, and closes its source when the loop leaves", async () => {
    let [rows, isClosed] = [0, false];
    function* endless() {
      try {
        for (; ; rows++) yield "x".repeat(1021);
      } finally {
        isClosed = true;
      }
    }
    for await (const chunk of write(endless(), { chunkBytes: MiB })) {
      await sleep(5);
      expect([chunk.length, rows < 1024 + 64]).toEqual([MiB, true]);
      break;
    }
    expect(isClosed).toBe(true);
  });

  test("gives the finished lines before a failure, and no part of the failed one", async () => {
    const rows = [...rowsOf(2000), ["x".repeat(50_000), NaN]];
    const [all, error] = await drain(
      write(rows, { chunkBytes: MiB, lines: true, nonFinite: "error" }),
    );
    expect([decode(Buffer.concat(all)), error.path]).toEqual([
      stringify(rowsOf(2000), { lines: true }),
      "$[2000][1]",
    ]);
  });
});

test("an async source that is never quiet fills its chunks", async () => {
  const [all] = await drain(stream(cursor(rowsOf(20_000)), { chunkBytes: 500_000 }));
  expect(all.slice(0, -1).map((chunk) => chunk.length)).toEqual([500_000, 500_000]);
  expect(decode(Buffer.concat(all))).toBe(JSON.stringify(rowsOf(20_000)));
});

// The second size ends exactly with one of the module's own buffers.
test.each([
  [5, MiB],
  [32 * KiB, MiB],
  [5000, KiB],
])(
  "a source that is quiet after %d bytes sends them, in chunks of up to %d",
  async (size, chunkBytes) => {
    async function* quiet() {
      yield "x".repeat(size - 3);
      await never;
    }
    const reader = stream(quiet(), { chunkBytes, lines: true }).getReader();
    for (let left = size; left; left -= Math.min(left, chunkBytes))
      expect((await reader.read()).value.length).toBe(Math.min(left, chunkBytes));
    await reader.cancel();
  },
);

test.each([
  ["an array", (rows) => rows],
  ["an async source", cursor],
])("the event loop turns while one chunk of %s is made, and can cancel it", async (_, sourceOf) => {
  let written = 0;
  const row = { toJSON: () => (written++, "x".repeat(997)) };
  const reader = stream(sourceOf(Array(60_000).fill(row)), { chunkBytes: 64 * MiB }).getReader();
  setImmediate(() => reader.cancel());
  expect(await reader.read()).toEqual({ done: true, value: undefined });
  expect(written).toBeLessThan(3000);
});

test("the calls that have no such chunks refuse the option", async () => {
  const options = { chunkBytes: KiB };
  fails("WRONG_TYPE", () => encode(1, options));
  fails("WRONG_TYPE", () => batches([], { maxBytes: 9, ...options }));
  fails("WRONG_TYPE", () => createPool().array().stream(options));
  await expect(toResponse(1, options)).rejects.toMatchObject({ code: "WRONG_TYPE" });
});

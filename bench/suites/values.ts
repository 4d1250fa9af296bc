// Whole jobs from plain values.

import { createPool, encode, encodeInto, stream, stringify } from "jemi-wasm";
import { Flag } from "../../assembly/abi.js";
import { writeRow } from "../barest.js";
import { cursorOver, documents, people, random, readings } from "../data.js";
import { collect, flat, native, nativeLines, nativeLinesOf } from "../peers.js";
import { bytesOf, target } from "../host.js";
import { BAREST, NATIVE, compare, race } from "../race.js";
import { meetOtherShapes } from "../shapes.js";

const LINES = { lines: true };

meetOtherShapes();

await race("people as NDJSON", () => encodeInto(people, target, LINES), {
  [NATIVE]: () => nativeLines(people),
});
await race(
  "people as one array",
  () => encodeInto(people, target),
  native(() => people),
);
await race("readings as NDJSON", () => encodeInto(readings, target, LINES), {
  [NATIVE]: () => nativeLines(readings),
});
for (const { name, value } of documents)
  await race(
    name,
    () => encodeInto(value, target),
    native(() => value),
  );
for (const [name, rows] of Object.entries({ reading: readings, person: people })) {
  const rowAt = (i: number): object => rows[i % rows.length]!;
  await race(`one ${name} a call`, (i) => encodeInto(rowAt(i), target), {
    ...native(rowAt),
    [BAREST]: (i) => writeRow(rowAt(i), 0, 0),
  });
}
await race(
  "people from an async generator, streamed",
  () => collect(stream(cursorOver(people), LINES)),
  {
    [NATIVE]: () => nativeLinesOf(cursorOver(people)),
    async [BAREST]() {
      let size = 0;
      for await (const person of cursorOver(people)) size += writeRow(person, Flag.Lines, size);
      return size;
    },
  },
);

await race("people, to fresh bytes", () => encode(people), {
  [NATIVE]: () => bytesOf(JSON.stringify(people)),
});
await race("people, to a string", () => flat(stringify(people)), {
  [NATIVE]: () => flat(JSON.stringify(people)),
});

// The peer gets a ready plain array. We print a float32's own shortest digits, about half as many.
const asFloat32 = (json: string): unknown => (JSON.parse(json) as number[]).map(Math.fround);
for (const Type of [Float64Array, Float32Array]) {
  const arrays = Array.from({ length: 8 }, () =>
    new Type(10_000).map(() => (random() + random() / 2 ** 31) * 2000 - 1000),
  );
  const plain = arrays.map((array) => Array.from(array));
  const readers = Type === Float32Array ? { [NATIVE]: asFloat32 } : {};
  await race(
    Type.name,
    (i) => encodeInto(arrays[i % 8], target),
    native((i) => plain[i % 8]),
    readers,
  );
}

for (const { name, value } of [{ name: "people", value: people }, ...documents]) {
  const lazy = createPool().lazy(value);
  await compare(`encodeInto ${name}`, () => encodeInto(value, target), {
    "lazy in the default pool": () => lazy.emitInto(target),
  });
}

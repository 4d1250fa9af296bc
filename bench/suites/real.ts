// Whole jobs on the values that send JSON.stringify down its slow path, or need a replacer.

import { asBase64, encodeInto, stringify } from "jemi-wasm";
import { stringify as stable } from "safe-stable-stringify";
import { dated, documents, people, random } from "../data.js";
import { flat, native, nativeLines } from "../peers.js";
import { base64Of, target, write } from "../host.js";
import { NATIVE, isWanted, race } from "../race.js";
import { meetOtherShapes } from "../shapes.js";

meetOtherShapes();

await race(
  "rows with two dates, as one array",
  () => encodeInto(dated, target),
  native(() => dated),
);
await race("rows with two dates, as NDJSON", () => encodeInto(dated, target, { lines: true }), {
  [NATIVE]: () => nativeLines(dated),
});
await race("rows with two dates, to a string", () => flat(stringify(dated)), {
  [NATIVE]: () => flat(JSON.stringify(dated)),
});

const wide = people.map(({ id, name, email, city, age, balance, joined, active }) => {
  return {
    id: 2n ** 62n + BigInt(id),
    name,
    email,
    city,
    age,
    balance,
    active,
    created: new Date(joined),
  };
});
const quote = (_: string, value: unknown): unknown =>
  typeof value === "bigint" ? `${value}` : value;
await race(
  "rows with a quoted 64-bit id and a date",
  () => encodeInto(wide, target, { bigint: "string" }),
  {
    [NATIVE]: () => write(JSON.stringify(wide, quote)),
  },
);

const bytes = Uint8Array.from({ length: 1 << 20 }, () => random() * 256);
await race(
  "1 MiB as base64",
  () => encodeInto({ file: asBase64(bytes) }, target),
  native(() => ({ file: base64Of(bytes) })),
);

/** The quickest way to round. */
const round = (_: string, value: unknown): unknown =>
  typeof value === "number" ? Math.round(value * 1e5) / 1e5 : value;

for (const { name, value } of documents) {
  if (name === "canada.json" && isWanted(`${name} with 5 decimals`)) {
    const ours = (): number => encodeInto(value, target, { decimals: 5 });
    const peers = { [NATIVE]: (): number => write(JSON.stringify(value, round)) };
    // That takes some near-ties the wrong way, so ours are held to toFixed, and the peer's only to their shape.
    const exact = JSON.stringify(value, (_, it: unknown) =>
      typeof it === "number" ? +it.toFixed(5) : it,
    );
    if (stringify(value, { decimals: 5 }) !== exact) throw new Error("The decimals differ");
    await race(`${name} with 5 decimals`, ours, peers, {
      [NATIVE]: (json) => json.replace(/\.\d+/g, "").length,
    });
  }
  if (name === "twitter.json") {
    await race(`${name} with sorted keys`, () => encodeInto(value, target, { sortKeys: true }), {
      "safe-stable-stringify": () => write(stable(value)!),
    });
  }
}

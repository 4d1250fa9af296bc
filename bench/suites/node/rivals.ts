// What people use where JSON.stringify will not do: for streams, for bigints, and with a schema.

import { stringifyChunked } from "@discoveryjs/json-ext";
import compile, { type Schema } from "fast-json-stringify";
import { chunks, encodeInto, stream } from "jemi-wasm";
import jsonBigint from "json-bigint";
import { JsonStreamStringify } from "json-stream-stringify";
import { stringify as lossless } from "lossless-json";
import { dated, people } from "../../data.js";
import { READINGS, frameOf } from "../../frame.js";
import { collect } from "../../peers.js";
import { target, write } from "../../host.js";
import { race } from "../../race.js";
import { meetOtherShapes } from "../../shapes.js";

meetOtherShapes();

/** All get the size of our own chunks. */
const CHUNK_BYTES = 16384;

function writeChunks(): number {
  let size = 0;
  for (const chunk of chunks(people)) {
    target.set(chunk, size);
    size += chunk.length;
  }
  return size;
}

function writeJsonExt(): number {
  let size = 0;
  for (const chunk of stringifyChunked(people, { highWaterMark: CHUNK_BYTES }))
    size += write(chunk, size);
  return size;
}

await race("people in chunks", writeChunks, { "@discoveryjs/json-ext": writeJsonExt });
await race("people as a stream", () => collect(stream(people)), {
  "json-stream-stringify": () =>
    collect(new JsonStreamStringify(people, undefined, undefined, false, CHUNK_BYTES)),
});

const wide = people.map((person) => ({ ...person, id: 2n ** 62n + BigInt(person.id) }));
await race("people with 64-bit ids", () => encodeInto(wide, target), {
  "json-bigint": () => write(jsonBigint.stringify(wide)),
  "lossless-json": () => write(lossless(wide)!),
});

const FAST = "fast-json-stringify";

/** The tightest schema that fits all of `values`. Where types mix, the library falls back by itself. */
function schemaOf(values: unknown[]): object {
  const present = values.filter((value) => value !== null && value !== undefined);
  const types = new Set(present.map((value) => (Array.isArray(value) ? "array" : typeof value)));
  if (types.size !== 1) return types.size ? {} : { type: "null" };
  const schema = { type: [...types][0], nullable: values.includes(null) };
  if (types.has("array")) return { ...schema, items: schemaOf(present.flat()) };
  if (!types.has("object")) return schema;
  const records = present as Record<string, unknown>[];
  const keys = [...new Set(records.flatMap(Object.keys))];
  const properties = keys.map((key) => [key, schemaOf(records.map((record) => record[key]))]);
  return { ...schema, properties: Object.fromEntries(properties) };
}

const frame = frameOf(READINGS, false);
const fastFrame = compile(schemaOf([frame.object(0)]) as Schema);
await race("frame", frame.ours, { [FAST]: (i) => write(fastFrame(frame.object(i))) });

const [text, integer] = [{ type: "string" }, { type: "integer" }] as const;
const time = { type: "string", format: "date-time" } as const;
const properties = {
  ...{ id: integer, name: text, email: text, city: text, age: integer },
  ...{ balance: { type: "number" }, active: { type: "boolean" }, created: time, updated: time },
} as const;
const fast = compile({
  type: "array",
  items: { type: "object", properties, required: Object.keys(properties) },
});

await race("rows with two dates", () => encodeInto(dated, target), {
  [FAST]: () => write(fast(dated)),
});

// JSON.stringify and fast-json-stringify, each at its best.

import compile, { type Schema } from "fast-json-stringify";
import { NATIVE, type Work, target } from "./race.js";

export const FAST = "fast-json-stringify";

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

type Peers = Record<string, Work>;

/** JSON.stringify and `Buffer#write`, for the value of each iteration. */
export function native(valueAt: (i: number) => unknown): Peers {
  return { [NATIVE]: (i) => target.write(JSON.stringify(valueAt(i))) };
}

export function nativeAndFast(valueAt: (i: number) => unknown): Peers {
  const fast = compile(schemaOf([valueAt(0)]) as Schema);
  return { ...native(valueAt), [FAST]: (i) => target.write(fast(valueAt(i))) };
}

/** Reading a character makes the engine flatten the string, as any use of it would. */
export const flat = (text: string): string => (text.charCodeAt(text.length >> 1) ? text : "");

/** NDJSON is fastest in writes of about this many characters. */
const WRITE_UNITS = 16384;

export function nativeLines(rows: unknown[]): number {
  let size = 0;
  let lines = "";
  for (const row of rows) {
    lines += `${JSON.stringify(row)}\n`;
    if (lines.length < WRITE_UNITS) continue;
    size += target.write(lines, size);
    lines = "";
  }
  return size + target.write(lines, size);
}

export async function nativeLinesOf(rows: AsyncIterable<unknown>): Promise<number> {
  let size = 0;
  let lines = "";
  for await (const row of rows) {
    lines += `${JSON.stringify(row)}\n`;
    if (lines.length < WRITE_UNITS) continue;
    size += target.write(lines, size);
    lines = "";
  }
  return size + target.write(lines, size);
}

/** Reads a stream of bytes or strings into the target. */
export async function collect(chunks: AsyncIterable<Uint8Array | string>): Promise<number> {
  let size = 0;
  for await (const chunk of chunks) {
    if (typeof chunk === "string") {
      size += target.write(chunk, size);
    } else {
      target.set(chunk, size);
      size += chunk.length;
    }
  }
  return size;
}

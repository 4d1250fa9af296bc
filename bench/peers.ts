// JSON.stringify and fast-json-stringify, each at its best.

import compile, { type Schema } from "fast-json-stringify";
import { type Work, target } from "./race.js";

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

/** The peers, for the value of each iteration: to a string, and to bytes in the target. */
export function peersFor(
  valueAt: (i: number) => unknown,
): Record<"text" | "bytes", Record<string, Work>> {
  const fast = compile(schemaOf([valueAt(0)]) as Schema);
  return {
    text: {
      "JSON.stringify": (i) => JSON.stringify(valueAt(i)),
      [FAST]: (i) => fast(valueAt(i)),
    },
    bytes: {
      "JSON.stringify": (i) => target.write(JSON.stringify(valueAt(i))),
      [FAST]: (i) => target.write(fast(valueAt(i))),
    },
  };
}

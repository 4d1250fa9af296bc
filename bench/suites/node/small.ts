// Rows of an id and one small value that a driver gives, against the user's other way to write it.

import { type StringifyOptions, asBase64, encodeInto, raw } from "jemi-wasm";
import { dated, measurement, random } from "../../data.js";
import { target } from "../../host.js";
import { type Work, race } from "../../race.js";
import { meetOtherShapes } from "../../shapes.js";

meetOtherShapes();

/** Writes a row for each of the values, as `convert` gives it. */
function rowsOf<Value>(
  values: Value[],
  convert: (value: Value) => unknown,
  options?: StringifyOptions,
): Work {
  const rowOf = (value: Value, id: number): object => ({ id, value: convert(value) });
  return () => encodeInto(values.map(rowOf), target, options);
}

const same = (value: unknown): unknown => value;
const keys = dated.map(() => Buffer.from(Uint8Array.from({ length: 16 }, () => 256 * random())));
const prices = dated.map(({ balance }) => balance.toFixed(2));
const points = dated.map(() => [measurement(), measurement()]);
// Through bytes, so that the text is flat, as a driver gives it.
const documents = dated.map((row) => Buffer.from(JSON.stringify(row)).toString());

const byToString = { "the user's toString": rowsOf(keys, (key) => key.toString("base64")) };
await race("16 bytes by the option", rowsOf(keys, same, { bytes: "base64" }), byToString);
await race("16 bytes by asBase64", rowsOf(keys, asBase64), byToString);

const STRING = "the same text as a string";
await race(
  "a raw number",
  rowsOf(prices, raw),
  { [STRING]: rowsOf(prices, same) },
  { [STRING]: (json) => json.replaceAll('"', "") },
);

const typedPoints = points.map((point) => Float64Array.from(point));
await race("a typed array of two", rowsOf(typedPoints, same), {
  "a plain one": rowsOf(points, same),
});

await race("a raw row of 200 bytes", rowsOf(documents, raw), {
  "JSON.parse": rowsOf(documents, (text) => JSON.parse(text)),
});

// docs/recipes.md explains this recipe.

import { encodeAtMost } from "jemi-wasm";

const [MAX_BYTES, MAX_DEPTH, MAX_LENGTH] = [16_384, 4, 100];

function shorten(value) {
  if (value instanceof Error) {
    const { name, message, cause, errors } = value; // add `stack` if you want it
    return { name, message, ...value, cause, errors };
  }
  if (ArrayBuffer.isView(value)) return `[${value.byteLength} bytes]`;
  if (!(Array.isArray(value) || value instanceof Map || value instanceof Set)) return value;
  const items = [];
  for (const item of value) {
    if (items.length === MAX_LENGTH) return [...items, "…"];
    items.push(item);
  }
  return items;
}

export function logLine(record) {
  const open = []; // the containers around the current value, outermost first
  function replacer(key, value) {
    if (typeof value === "string" && value.length > MAX_LENGTH)
      return `${value.slice(0, MAX_LENGTH)}…`;
    if (typeof value !== "object" || value === null) return value;
    while (open.length && open.at(-1).written !== this) open.pop();
    if (open.some(({ given }) => given === value)) return "[Circular]";
    if (open.length === MAX_DEPTH) return "[Deep]";
    const written = shorten(value);
    open.push({ given: value, written });
    return written;
  }
  const options = { replacer, iterables: false, bytes: "base64", loneSurrogates: "replace" };
  return new TextDecoder().decode(encodeAtMost(record, MAX_BYTES, options).bytes);
}

// Drives test/assembly/batches.ts, the program of the tests of a device's `batches`.

import { expect } from "vitest";
import { decode } from "./expect.js";

export const [ASCII, HTML, LINES, FINITE, QUOTE_BIGINTS, QUOTE_64] = [1, 2, 4, 8, 16, 32];
export const [TOO_SMALL, WRONG_TYPE, OUT_OF_RANGE, STALE, CYCLE] = [-3, -4, -5, -6, -8];
export const [CHANGED, UNAVAILABLE] = [-11, -12];
export const SAMPLES = [
  "64-bit samples",
  "16-bit samples",
  "float samples",
  "samples in plain memory",
];
const GUARD = 0xa5;

/** A fresh instance, with calls that build nodes from plain values. A bigint is an `i64`. */
export function open(module, bufferBytes = 64, stringBytes = 16384) {
  const fills = [];
  const reported = [];
  const { exports } = new WebAssembly.Instance(module, {
    env: { abort: () => expect.fail("abort") },
    test: {
      fill: (which, index) => fills[which](index) ?? 0,
      text: (address, size) => reported.push(decode(bytes().subarray(address, address + size))),
    },
  });
  const bytes = () => Buffer.from(exports.memory.buffer);
  const target = exports.TARGET.value;
  exports.create(bufferBytes, stringBytes);

  function holding(container, nodes) {
    for (const node of nodes) exports.append(container, node);
    return container;
  }

  function node(value) {
    if (typeof value === "bigint") return exports.integer(value);
    if (typeof value === "number") return exports.float(value);
    if (typeof value === "string") return exports.string(bytes().write(value, exports.INPUT.value));
    if (value === null) return exports.raw(bytes().write("null", exports.INPUT.value));
    if (typeof value === "function") return value();
    if (Array.isArray(value)) return holding(exports.array(), value.map(node));
    return holding(exports.object(), Object.entries(value).flat().map(node));
  }

  const setName = (node, name) =>
    exports.setUtf8(node, Buffer.from(name).copy(bytes(), exports.INPUT.value));

  function each(which, fill) {
    fills[which] = fill;
    return exports.each(which);
  }

  /** Returns the next batch's text, or the result if that is none. */
  function next(run, capacity) {
    bytes().fill(GUARD, target - 1, target + capacity + 200);
    const size = exports.nextInto(run, target, capacity);
    const beside = [
      bytes()[target - 1],
      ...bytes()
        .subarray(target + capacity)
        .subarray(0, 200),
    ];
    expect(beside.every((byte) => byte === GUARD) && size <= capacity).toBe(true);
    return size > 0 ? decode(bytes().subarray(target, target + size)) : size;
  }

  function listOf(kind, items) {
    if (kind === "array") return node(items);
    if (kind === "object") return node(Object.fromEntries(items));
    if (kind === "each") {
      const nodes = items.map(node);
      return each(0, (index) => nodes[index]);
    }
    items.forEach((item, index) => exports.setSample(index, Number(item)));
    return exports.samples(SAMPLES.indexOf(kind), items.length);
  }
  return { ...exports, target, reported, holding, node, setName, each, next, listOf };
}

export const BUILDS = [
  ["the stub runtime, optimized for size", ["--runtime", "stub", "-Oz"]],
  ["the default collector, with assertions and SIMD", ["--enable", "simd"]],
];

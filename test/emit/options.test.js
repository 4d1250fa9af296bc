// The binding keeps the last call's checked options, and compares them field by field.

import { createPool, raw, stringify } from "jemi-wasm";
import { expect, test } from "vitest";
import { fails } from "../support/expect.js";

/** For each option: a setting, a value, and its JSON with that setting. */
const EFFECTS = {
  indent: [1, [1], "[\n 1\n]"],
  ascii: [true, "é", '"\\u00e9"'],
  html: [true, "<", '"\\u003c"'],
  nonFinite: ["error", NaN, "OUT_OF_RANGE"],
  bigint: ["string", 1n, '"1"'],
  decimals: [1, 0.26, "0.3"],
  lines: [true, [1], "1\n"],
  loneSurrogates: ["replace", "\ud800", '"\ufffd"'],
  bytes: ["base64", Uint8Array.of(1), '"AQ=="'],
  replacer: [["b"], { a: 1 }, "{}"],
  sortKeys: [true, { b: 1, a: 2 }, '{"a":2,"b":1}'],
  iterables: [false, new Set([1]), "{}"],
};

function outcomeOf(value, options) {
  try {
    return stringify(value, options);
  } catch (error) {
    return error.code;
  }
}

test("the table has every option that changes the output", () => {
  const { message } = fails("WRONG_TYPE", () => stringify(1, { unknown: true }));
  const options = message.split(": use ")[1].split(", ");
  expect(options.sort()).toEqual([...Object.keys(EFFECTS), "borrow"].sort());
});

test.each(Object.entries(EFFECTS))("`%s` holds for its own call alone", (name, effect) => {
  const [setting, value, json] = effect;
  const usual = outcomeOf(value);
  expect(usual).not.toBe(json);
  const outcomes = [{}, { [name]: setting }, {}].map((options) => outcomeOf(value, options));
  expect(outcomes).toEqual([usual, json, usual]);
});

test("a node in a top-level call, and a number for options, get messages that name the cause", () => {
  const [pool, other] = [createPool(), createPool()];
  const node = pool.array(1);
  expect(fails("FOREIGN_NODE", () => stringify([node])).message).toMatch(
    /^This call takes plain values.*pool\.lazy/,
  );
  expect(`${pool.lazy([node])}`).toBe("[[1]]");
  expect(fails("FOREIGN_NODE", () => other.array(node)).message).toMatch(/another pool.*raw\(/);
  expect(`${other.array(raw(node.toString()))}`).toBe("[[1]]");
  expect(fails("WRONG_TYPE", () => pool.float(1.5, 2)).message).toContain("{ decimals: … }");
});

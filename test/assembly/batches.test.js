// `message.batches(list)`, against JSON.stringify of the message with each batch's items.

import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { compileCases } from "../support/compile.js";
import {
  ASCII,
  BUILDS,
  CHANGED,
  CYCLE,
  FINITE,
  HTML,
  LINES,
  OUT_OF_RANGE,
  QUOTE_64,
  QUOTE_BIGINTS,
  SAMPLES,
  STALE,
  TOO_SMALL,
  UNAVAILABLE,
  WRONG_TYPE,
  open,
} from "../support/device-batches.js";
import { expected, range } from "../support/expect.js";
import { check, text } from "../support/property.js";

const string = text(12).map((it) => it.toWellFormed());
const small = fc.integer({ min: -30_000, max: 30_000 });
const scalar = fc.oneof(string, fc.double(), small.map(BigInt), fc.constant(null));
const item = fc.oneof(scalar, fc.array(scalar, { maxLength: 9 }), fc.record({ a: scalar }));
const many = (one) => fc.array(one, { maxLength: 30, size: "max" });
const members = many(fc.tuple(string, item)).map((all) =>
  all.map(([key, value], index) => [`k${index}${key}`, value]),
);
const anyList = fc.oneof(
  fc.tuple(fc.constantFrom("array", "each"), many(item)),
  fc.tuple(fc.constant("object"), members),
  fc.tuple(fc.constant(SAMPLES[0]), many(small.map(BigInt))),
  fc.tuple(fc.constant(SAMPLES[1]), many(small.map(Object))),
  fc.tuple(fc.constantFrom(SAMPLES[2], SAMPLES[3]), many(fc.double())),
);

/** Each puts a list into a message, with a part number and another list that is lazy. */
const MESSAGES = [
  (list) => list,
  (list, part) => ({ part, list }),
  (list, part, lazy, note) => ({ note, lazy, inner: [{ list }], part }),
  (list, part, lazy, note) => [part, list, lazy, note],
];

/** What the flags make of a plain value. A boxed number stands for a narrow integer. */
function jsonOf(value, flags) {
  function quote(_, member) {
    if (member instanceof Number) return flags & QUOTE_BIGINTS ? `${member}` : member;
    if (typeof member !== "bigint") return member;
    return flags & (QUOTE_BIGINTS | QUOTE_64) ? `${member}` : Number(member);
  }
  const options = { ascii: flags & ASCII, html: flags & HTML, lines: flags & LINES };
  return expected(JSON.parse(JSON.stringify(value, quote)), options);
}

describe.each(BUILDS)("under %s", (_, compilerFlags) => {
  let module;
  beforeAll(async () => {
    module = await compileCases("batches", ...compilerFlags);
  }, 120_000);

  test("every batch is the message with as many of the next items as fit", () =>
    check(
      600,
      fc.property(
        anyList,
        fc.constantFrom(...MESSAGES),
        fc.nat(63).map((bits) => bits & ~FINITE),
        fc.array(fc.noBias(fc.nat(200)), { minLength: 1, maxLength: 3 }),
        fc.constantFrom(1, 7, 64, 512),
        string,
        ([kind, items], around, flags, capacities, bufferBytes, note) => {
          const wasm = open(module, bufferBytes);
          const [list, part, one] = [wasm.listOf(kind, items), wasm.node(0n), wasm.node("<")];
          const lazy = wasm.each(1, (index) => (index < 2 ? one : 0));
          const message = wasm.node(
            around(
              () => list,
              () => part,
              () => lazy,
              note,
            ),
          );
          const available = wasm.available();

          const run = wasm.batches(message, list, flags);
          for (let [start, round] = [0, 0]; ; round++) {
            const capacity = capacities[round % capacities.length];
            const number = 97n ** BigInt(round % 4);
            const jsonWith = (count) => {
              const some = items.slice(start, start + count);
              const value = kind === "object" ? Object.fromEntries(some) : some;
              return jsonOf(around(value, number, ["<", "<"], note), flags);
            };
            let count = 0;
            while (
              start + count < items.length &&
              Buffer.byteLength(jsonWith(count + 1)) <= capacity
            )
              count++;

            wasm.setInteger(part, number);
            const result = count ? jsonWith(count) : start < items.length ? TOO_SMALL : 0;
            expect([wasm.next(run, capacity), wasm.start(run), wasm.count(run)]).toEqual([
              result,
              start,
              count,
            ]);
            if (!result) break;
            // An item is not at fault if the message leaves no byte for any.
            const isBare = flags & LINES && around === MESSAGES[0] && kind !== "object";
            const hasRoom = isBare || Buffer.byteLength(jsonWith(0)) < capacity;
            if (!count) expect(wasm.skip(run)).toBe(hasRoom ? 0 : TOO_SMALL);
            if (!hasRoom) break;
            start += count || 1;
            wasm.emitInto(message, wasm.target, 999);
          }
          expect([wasm.clearStatus(), wasm.available()]).toEqual([0, available]);
        },
      ),
    ));

  const edit = fc.tuple(
    fc.constantFrom("free", "append", "clear", "free list", "reset"),
    fc.nat(99),
  );

  test("whatever is done to a list between batches gives a status, or no item twice", () =>
    check(
      400,
      fc.property(fc.boolean(), fc.array(fc.array(edit, { maxLength: 3 })), (isObject, rounds) => {
        const wasm = open(module);
        const list = isObject ? wasm.object() : wasm.array();
        const nodes = [];
        function append() {
          if (isObject) wasm.append(list, wasm.node(`k${nodes.length}`));
          nodes.push(wasm.node(nodes.length));
          wasm.append(list, nodes.at(-1));
        }
        range(12).forEach(append);
        const run = wasm.batches(wasm.node({ list: () => list }), list, 0);
        const sent = [];
        for (const edits of rounds) {
          const batch = wasm.next(run, isObject ? 30 : 18);
          if (typeof batch === "string") sent.push(...Object.values(JSON.parse(batch).list));
          else expect([0, STALE]).toContain(batch);
          for (const [name, index] of edits) {
            if (name === "free") wasm.free(nodes[index % nodes.length]);
            else if (name === "append") append();
            else if (index < 20) wasm[name === "free list" ? "free" : name](list);
            wasm.clearStatus();
          }
        }
        expect(sent).toEqual([...new Set(sent)].sort((a, b) => a - b));
      }),
    ));

  test("the loop may free what it has sent, and what it appends follows", () => {
    const wasm = open(module);
    const nodes = [1, 2, 3].map(wasm.node);
    const list = wasm.holding(wasm.array(), nodes);
    const run = wasm.batches(list, list, 0);
    expect(wasm.next(run, 5)).toBe("[1,2]");
    nodes.slice(0, 2).forEach(wasm.free);
    expect([wasm.next(run, 5), wasm.next(run, 5)]).toEqual(["[3]", 0]);
    wasm.append(list, wasm.node(4));
    expect([wasm.next(run, 5), wasm.start(run)]).toEqual(["[4]", 3]);
    wasm.clear(list);
    expect(wasm.next(run, 5)).toBe(0);
    wasm.append(list, wasm.node(5));
    expect(wasm.next(run, 5)).toBe("[5]");
  });

  test("the run ends when the loop has skipped one item, and has freed the others", () => {
    const wasm = open(module);
    const nodes = [1234567890, 1, 2].map(wasm.node);
    const list = wasm.holding(wasm.array(), nodes);
    const run = wasm.batches(list, list, 0);
    expect([wasm.next(run, 8), wasm.skip(run), wasm.next(run, 8)]).toEqual([TOO_SMALL, 0, "[1,2]"]);
    nodes.slice(1).forEach(wasm.free);
    expect(wasm.next(run, 8)).toBe(0);
  });

  test("`fill` can read `start`, and is called again for the item that did not fit", () => {
    const wasm = open(module);
    const [calls, row] = [[], wasm.node(1)];
    const list = wasm.each(
      0,
      (index) => (calls.push([wasm.start(run), index]), index < 3 ? row : 0),
    );
    const run = wasm.batches(list, list, 0);
    expect([wasm.next(run, 5), wasm.next(run, 5), wasm.skip(run)]).toEqual(["[1,1]", "[1]", 0]);
    expect(calls.join(" ")).toBe("0,0 0,1 0,2 2,2 2,3 3,3");
  });

  test.each([
    [0, ["[1,2]", "[3]", 0]],
    [LINES, ["1\n2\n", "3\n", 0]],
  ])("a list from `fill` is one item, and an empty one is none (flags %d)", (flags, results) => {
    const wasm = open(module);
    const lists = [[], [1, 2], [], [3]].map((all) => wasm.holding(wasm.list(), all.map(wasm.node)));
    const list = wasm.each(0, (index) => lists[index]);
    const run = wasm.batches(list, list, flags);
    expect([wasm.next(run, 5), wasm.start(run)]).toEqual([results[0], 1]);
    expect([wasm.next(run, 5), wasm.next(run, 5)]).toEqual(results.slice(1));
  });

  test.each(["array", "each", SAMPLES[2]])(
    "an item of %s that cannot be written ends its batch, and can be skipped",
    (kind) => {
      const wasm = open(module);
      const list = wasm.listOf(kind, [1, NaN, 3]);
      const run = wasm.batches(list, list, FINITE);
      const next = () => wasm.next(run, 99);
      expect([next(), next(), next(), wasm.skip(run), next()]).toEqual([
        "[1]",
        OUT_OF_RANGE,
        OUT_OF_RANGE,
        0,
        "[3]",
      ]);
    },
  );

  test.each([
    [TOO_SMALL, () => "x".repeat(99)],
    [OUT_OF_RANGE, () => NaN],
    [CYCLE, (wasm, list) => () => wasm.each(0, (index) => (index ? 0 : list))],
  ])("a message that fails with %d costs no item", (status, memberOf) => {
    const wasm = open(module);
    const list = wasm.node([1]);
    const run = wasm.batches(wasm.node([() => list, memberOf(wasm, list)]), list, FINITE);
    expect([wasm.next(run, 99), wasm.skip(run), wasm.start(run)]).toEqual([status, status, 0]);
  });

  test.each(["array", "each"])("an item of %s may hold a lazy node", (kind) => {
    const wasm = open(module);
    const samples = () => wasm.listOf(SAMPLES[2], [7, 8]);
    const list = wasm.listOf(kind, [1, { a: samples }, 2, samples, 3]);
    const run = wasm.batches(list, list, 0);
    expect([wasm.next(run, 17), wasm.next(run, 17)]).toEqual(['[1,{"a":[7,8]},2]', "[[7,8],3]"]);
  });

  test("a `fill` that returns its own list is a cycle, and writes no gap", () => {
    const wasm = open(module);
    const list = wasm.each(0, (index) => (index ? 0 : list));
    expect(wasm.next(wasm.batches(list, list, 0), 99)).toBe(CYCLE);
  });

  test("`nextTo` writes to a view of an array", () => {
    const wasm = open(module);
    const list = wasm.node([1, 2, 3]);
    const run = wasm.batches(wasm.node({ e: () => list }), list, 0);
    expect([wasm.nextTo(run, 11), wasm.nextTo(run, 11), wasm.reported]).toEqual([
      11,
      9,
      ['{"e":[1,2]}', '{"e":[3]}'],
    ]);
  });

  test("bad arguments give a status, and change nothing", () => {
    const wasm = open(module);
    const [list, number, stale] = [wasm.node([1, 2]), wasm.node(7), wasm.node([])];
    const message = wasm.node({ list: () => list, number: () => number });
    const keyAlone = wasm.holding(wasm.object(), [wasm.node("key")]);
    wasm.free(stale);
    const refusals = [
      [OUT_OF_RANGE, message, wasm.node([1]), 0],
      [OUT_OF_RANGE, list, message, 0],
      [OUT_OF_RANGE, message, list, 64],
      [WRONG_TYPE, message, number, 0],
      [WRONG_TYPE, keyAlone, keyAlone, 0],
      [STALE, message, stale, 0],
      [STALE, stale, list, 0],
    ];
    for (const [status, ...parameters] of refusals) {
      const run = wasm.batches(...parameters);
      expect([wasm.next(run, 99), wasm.skip(run)]).toEqual([status, status]);
    }

    const run = wasm.batches(message, list, 0);
    const end = wasm.memory.buffer.byteLength;
    const ranges = [
      [0, 99],
      [end - 98, 99],
      [wasm.target, -1],
      [-9, 99],
    ];
    expect(ranges.map((it) => wasm.nextInto(run, ...it))).toEqual(Array(4).fill(OUT_OF_RANGE));
    expect([wasm.next(run, 0), wasm.next(run, 21), wasm.clearStatus()]).toEqual([
      TOO_SMALL,
      TOO_SMALL,
      0,
    ]);
    expect(wasm.next(run, 99)).toBe('{"list":[1,2],"number":7}');
  });

  test("a later call of `batches` ends the one before it, and the pool's status stops both", () => {
    const wasm = open(module);
    const list = wasm.node([1, 2]);
    const [first, second] = [wasm.batches(list, list, 0), wasm.batches(list, list, 0)];
    expect([wasm.next(second, 3), wasm.next(first, 3), wasm.count(first)]).toEqual([
      "[1]",
      UNAVAILABLE,
      0,
    ]);
    wasm.free(0);
    expect([wasm.next(second, 3), wasm.clearStatus(), wasm.next(second, 3)]).toEqual([
      STALE,
      STALE,
      "[2]",
    ]);
  });

  test.each([
    ["sets a node of the message", CHANGED, (wasm, { part }) => wasm.setInteger(part, 1n)],
    ["frees the list", CHANGED, (wasm, { list }) => wasm.free(list)],
    ["resets the pool", CHANGED, (wasm) => wasm.reset()],
    ["emits", UNAVAILABLE, (wasm, { part }) => wasm.emitInto(part, wasm.target, 9)],
    ["skips", UNAVAILABLE, (wasm, { run }) => wasm.skip(run)],
    ["calls `batches`", UNAVAILABLE, (wasm, { list }) => wasm.batches(list, list, 0)],
  ])("a `fill` that %s fails its batch", (_, status, misuse) => {
    const wasm = open(module);
    const own = { part: wasm.node(0n), row: wasm.node(1) };
    own.list = wasm.each(0, (index) => (index === 1 && misuse(wasm, own), own.row));
    const message = wasm.node({ part: () => own.part, list: () => own.list });
    own.run = wasm.batches(message, own.list, 0);
    expect(wasm.next(own.run, 99)).toBe(status);
  });

  test("a list that is also an item of another is a cycle, and no later output has a gap", () => {
    const wasm = open(module);
    const list = wasm.node([1]);
    const message = wasm.node([() => list, () => wasm.each(0, (index) => (index ? 0 : list))]);
    expect(wasm.next(wasm.batches(message, list, 0), 99)).toBe(CYCLE);
    const size = wasm.emitInto(message, wasm.target, 99);
    expect(`${Buffer.from(wasm.memory.buffer, wasm.target, size)}`).toBe("[[1],[[1]]]");
  });
});

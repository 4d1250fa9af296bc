// A device's `batches` over a backlog with bad items, which the program skips, frees and appends to.

import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { compileCases } from "../support/compile.js";
import {
  BUILDS,
  CHANGED,
  FINITE,
  LINES,
  OUT_OF_RANGE,
  STALE,
  TOO_SMALL,
  open,
} from "../support/device-batches.js";
import { range } from "../support/expect.js";
import { check } from "../support/property.js";

const [POOL_FULL, STRINGS_FULL] = [-1, -2];
const CAPACITY = 64;

/** Each fault of an item, with what `nextInto` returns for it and what `pool.status` then is. */
const FAULTS = {
  "too large": [TOO_SMALL, 0],
  "not finite": [OUT_OF_RANGE, 0],
  "its fill fails": [OUT_OF_RANGE, OUT_OF_RANGE],
};

const failByText = (wasm) => wasm.setName(wasm.node(""), Buffer.of(0xc3));

const fault = fc.option(fc.constantFrom(...Object.keys(FAULTS)), { freq: 2, nil: undefined });
const faults = (maxLength) => fc.array(fault, { maxLength, size: "max" });
/** What the program does after a call: it frees some items that it is done with, and appends some. */
const edits = fc.record({ frees: fc.array(fc.boolean(), { maxLength: 12 }), appends: faults(3) });

/** A list whose good items are their own indices. In an array or an object, a `fill` is an item's own. */
class Backlog {
  faults = [];
  nodes = [];

  constructor(wasm, kind, isBuilding) {
    Object.assign(this, { wasm, kind, isBuilding });
    this.list = kind === "each" ? wasm.each(0, (index) => this.fill(index)) : wasm[kind]();
  }

  fill(index) {
    const { wasm } = this;
    const item = this.nodes[index];
    // What a fill builds is freed for it, even if that is no part of its item.
    const built = this.isBuilding && wasm.node([{ spare: index }]);
    if (this.faults[index] === "its fill fails") failByText(wasm);
    if (!built || !item) return item;
    return this.faults[index] || index % 2 ? wasm.holding(wasm.list(), [item]) : wasm.node(index);
  }

  append(fault) {
    const { wasm, kind, list } = this;
    const index = this.faults.push(fault) - 1;
    const value =
      fault === "too large" ? "x".repeat(CAPACITY) : fault === "not finite" ? NaN : index;
    const isLazy = fault === "its fill fails" && kind !== "each";
    this.nodes.push(
      isLazy ? wasm.each(1, () => (wasm.node([index]), failByText(wasm))) : wasm.node(value),
    );
    if (kind === "object") wasm.append(list, wasm.node(`k${index}`));
    if (kind !== "each") wasm.append(list, this.nodes[index]);
  }

  /** Frees those that are chosen of the items before `end`, the last first. */
  free(choices, end) {
    choices.forEach((isChosen, back) => {
      const node = isChosen && this.nodes[end - 1 - back];
      if (!node) return;
      this.wasm.free(node);
      this.nodes[end - 1 - back] = undefined;
    });
  }
}

describe.each(BUILDS)("under %s", (_, compilerFlags) => {
  let module;
  beforeAll(async () => {
    module = await compileCases("batches", ...compilerFlags);
  }, 120_000);

  test("every run ends, every good item is sent once, and each bad one costs only itself", () =>
    check(
      600,
      fc.property(
        fc.constantFrom("array", "object", "each"),
        fc.constantFrom("bare", "lines", "beside a number", "beside samples"),
        fc.constantFrom(1, 7, 512),
        faults(30),
        fc.array(edits, { maxLength: 20, size: "max" }),
        fc.boolean(),
        (kind, shape, bufferBytes, firstFaults, rounds, isBuilding) => {
          const wasm = open(module, bufferBytes);
          const backlog = new Backlog(wasm, kind, isBuilding);
          firstFaults.forEach((fault) => backlog.append(fault));
          const isBeside = shape.startsWith("beside");
          const other = shape === "beside samples" ? () => wasm.samples(0, 2) : 1;
          const message = isBeside ? wasm.node([() => backlog.list, other]) : backlog.list;
          const run = wasm.batches(message, backlog.list, FINITE | (shape === "lines" ? LINES : 0));
          const itemsOf = (batch) =>
            shape === "lines" && kind !== "object"
              ? batch.trimEnd().split("\n").map(Number)
              : Object.values(isBeside ? JSON.parse(batch)[0] : JSON.parse(batch));

          const sent = [];
          let done = 0;
          for (let round = 0; round <= rounds.length || done < backlog.faults.length; round++) {
            const available = wasm.available();
            const result = wasm.next(run, CAPACITY);
            const status = wasm.clearStatus();
            if (done === backlog.faults.length) {
              expect([result, status]).toEqual([0, 0]);
            } else if (backlog.faults[done]) {
              expect([result, status]).toEqual(FAULTS[backlog.faults[done++]]);
              expect([wasm.skip(run), wasm.clearStatus()]).toEqual([0, 0]);
            } else {
              const items = itemsOf(result);
              expect([status, wasm.start(run), wasm.count(run)]).toEqual([0, done, items.length]);
              done += items.length;
              sent.push(...items);
            }
            expect(wasm.available()).toBe(available);
            backlog.free(rounds[round]?.frees ?? [], done);
            rounds[round]?.appends.forEach((fault) => backlog.append(fault));
          }
          expect(wasm.next(run, CAPACITY)).toBe(0);
          expect(sent).toEqual(backlog.faults.flatMap((fault, index) => (fault ? [] : [index])));
        },
      ),
    ));

  test.each([
    ["malformed", Buffer.of(0xc3), OUT_OF_RANGE, [0, ['["c","d"]', 0]]],
    [
      "too long for the pool",
      Buffer.alloc(1000, 1),
      STRINGS_FULL,
      [STRINGS_FULL, [STRINGS_FULL, STRINGS_FULL]],
    ],
  ])("a name that is %s fails after the batch before it", (_, bad, status, [skipped, after]) => {
    const wasm = open(module, 64, 1024);
    const [names, name] = [["a", bad, "c", "d"], wasm.node("")];
    const list = wasm.each(0, (index) => names[index] && wasm.setName(name, names[index]));
    const run = wasm.batches(list, list, 0);
    const next = () => [wasm.next(run, 99), wasm.clearStatus()];
    expect([next(), next(), wasm.skip(run), next()]).toEqual([
      ['["a"]', 0],
      [status, status],
      skipped,
      after,
    ]);
  });

  test.each([
    ["the message does not fit even when empty", TOO_SMALL, (wasm, run) => wasm.next(run, 7)],
    ["the target is outside the memory", OUT_OF_RANGE, (wasm, run) => wasm.nextInto(run, -9, 99)],
    [
      "another call has failed",
      OUT_OF_RANGE,
      (wasm, run) => (failByText(wasm), wasm.next(run, 99)),
    ],
    [
      "`fill` has used a stale node",
      STALE,
      (wasm, run, once) => (once(() => wasm.free(0)), wasm.next(run, 99)),
    ],
    [
      "the pool is full",
      POOL_FULL,
      (wasm, run, once) => (once(() => range(5000).forEach(wasm.array)), wasm.next(run, 99)),
    ],
  ])("if %s, `skip` returns that status, and the item stays", (_, status, fail) => {
    const wasm = open(module);
    const tasks = [];
    const list = wasm.each(0, (index) => (tasks.pop()?.(), index < 2 && wasm.node(index)));
    const run = wasm.batches(wasm.node({ e: () => list }), list, 0);
    expect(fail(wasm, run, (task) => tasks.push(task))).toBe(status);
    wasm.clearStatus();
    expect([wasm.skip(run), wasm.skip(run), wasm.next(run, 99)]).toEqual([
      status,
      status,
      '{"e":[0,1]}',
    ]);
  });

  test.each(["the list's", "an item's"])(
    "if %s `fill` emits and then fails, no batch comes out",
    (whose) => {
      const wasm = open(module);
      const one = wasm.node(1);
      const misuse = () => (wasm.emitInto(one, wasm.target, 9), wasm.free(0));
      const list =
        whose === "the list's"
          ? wasm.each(0, (index) => (index ? misuse() : one))
          : wasm.node([7, () => wasm.each(0, misuse)]);
      expect([wasm.next(wasm.batches(list, list, 0), 99), wasm.clearStatus()]).toEqual([
        STALE,
        STALE,
      ]);
    },
  );

  test.each([
    ["a batch", 99],
    ["a batch that failed", 3],
  ])("after %s, an emit still notices a change deep in the list", (_, capacity) => {
    const wasm = open(module);
    const number = wasm.node(1n);
    const list = wasm.node([[() => number]]);
    let isChanging = false;
    const lazy = wasm.each(0, () => void (isChanging && wasm.setInteger(number, 2n)));
    const message = wasm.node([() => lazy, () => list]);
    wasm.next(wasm.batches(message, list, 0), capacity);
    isChanging = true;
    expect(wasm.emitInto(message, wasm.target, 99)).toBe(CHANGED);
  });

  test("a `fill` of the message that frees an item of the list is noticed", () => {
    const wasm = open(module);
    const item = wasm.node(1);
    const list = wasm.node([() => item, 2]);
    const message = wasm.node([() => wasm.each(0, () => wasm.free(item)), () => list]);
    expect(wasm.next(wasm.batches(message, list, 0), 99)).toBe(CHANGED);
  });
});

// Random sequences of calls on tiny pools, against test/support/model.js.

import fc from "fast-check";
import { chunks, createPool, encode, stream, stringify } from "jemi-wasm";
import { expect, test } from "vitest";
import { decode } from "../support/expect.js";
import { check } from "../support/property.js";
import { Run, step } from "../support/run.js";

const capacities = fc.noBias(
  fc.record({
    nodes: fc.integer({ min: 1, max: 40 }),
    stringBytes: fc.nat(120),
    // With a large buffer nothing pauses, so sets keep to their quick path.
    bufferBytes: fc.constantFrom(1, 3, 8, 4096),
  }),
);

test("the pool does as its model does", () => {
  const property = fc.property(
    capacities,
    fc.array(step, { maxLength: 120, size: "max" }),
    (sizes, steps) => {
      const run = new Run(createPool(sizes), sizes);
      for (const call of steps) {
        run.take(call);
        run.verify();
      }
    },
  );
  check(600, property);
});

const TOP_LEVEL = 2;
const place = fc.nat(TOP_LEVEL);
const { action } = fc.letrec((tie) => ({
  action: fc.oneof(
    { maxDepth: 2 },
    { weight: 4, arbitrary: fc.tuple(fc.constant("call"), fc.nat(1), step) },
    { weight: 1, arbitrary: fc.tuple(fc.constant("pause"), place, fc.nat(9)) },
    { weight: 2, arbitrary: fc.tuple(fc.constant("resume"), fc.nat(9)) },
    {
      weight: 3,
      arbitrary: fc.tuple(
        fc.constant("disturb"),
        place,
        fc.constantFrom("text", "bytes", "chunks", "stream"),
        fc.constantFrom("go on", "throw", "cancel", "cancel and throw"),
        fc.array(tie("action"), { maxLength: 3 }),
      ),
    },
  ),
}));

/** Two pools and the top-level functions. Every document has its own keys and text, so a mix-up shows. */
class World {
  paused = [];
  streaming = [];
  documents = 0;

  constructor(allSizes) {
    this.runs = allSizes.map((sizes) => new Run(createPool(sizes), sizes));
  }

  rows(count, units) {
    const id = this.documents++;
    return Array.from({ length: count }, (_, i) => ({ [`key ${id}`]: `${id}é`.repeat(units), i }));
  }

  /** The output methods of a value, if there is room for its node. `isGone` tells of a reset. */
  open(where, value) {
    if (where === TOP_LEVEL) {
      const methods = { text: stringify, bytes: encode, chunks, stream };
      return { emit: (how) => methods[how](value), isGone: () => false, free() {} };
    }
    const { pool, model } = this.runs[where];
    if (!pool.available()) return undefined;
    const [node, twin] = [pool.lazy(value), model.leaf("lazy", null)];
    const methods = { text: "toString", bytes: "toBytes", chunks: "chunks", stream: "stream" };
    return {
      emit: (how) => node[methods[how]](),
      isGone: () => !twin.alive,
      free: () => twin.alive && (node.free(), model.free(twin)),
    };
  }

  call(where, call) {
    this.runs[where].take(call);
  }

  pause(where, count) {
    const rows = this.rows(count, where === TOP_LEVEL ? 1500 : 3);
    const document = this.open(where, rows);
    if (document)
      this.paused.push({ document, rows, iterator: document.emit("chunks"), taken: [] });
  }

  resume(index) {
    if (!this.paused.length) return;
    const [emit] = this.paused.splice(index % this.paused.length, 1);
    if (emit.document.isGone()) return emit.iterator.return();
    const { value, done } = emit.iterator.next();
    const json = Buffer.from(JSON.stringify(emit.rows));
    if (value) emit.taken.push(value);
    const taken = Buffer.concat(emit.taken);
    expect(taken.equals(done ? json : json.subarray(0, taken.length))).toBe(true);
    if (done) emit.document.free();
    else this.paused.push(emit);
  }

  /** Emits from a generator that, half way, takes other actions and then perhaps ends its own emit. */
  disturb(where, how, ending, actions) {
    const world = this;
    const rows = this.rows(4, where === TOP_LEVEL ? 600 : 5);
    const mine = new Error("mine");
    const seen = { cancel: undefined, isCancelled: false, isOpen: false, fault: undefined };
    function* source() {
      seen.isOpen = true;
      try {
        yield* rows.slice(0, 2);
        try {
          for (const inner of actions) world.take(inner);
        } catch (error) {
          seen.fault = error;
        }
        seen.isCancelled = ending.includes("cancel") && !!seen.cancel;
        if (seen.isCancelled) seen.cancel();
        if (ending.includes("throw")) throw mine;
        yield* rows.slice(2);
      } finally {
        seen.isOpen = false;
      }
    }
    const document = this.open(where, { rows: source() });
    if (!document) return;

    const judge = (taken, error) => {
      if (seen.fault) throw seen.fault;
      const json = Buffer.from(JSON.stringify({ rows }));
      const isWhole = !error && !seen.isCancelled;
      const bytes = Buffer.concat(taken);
      expect(bytes.equals(isWhole ? json : json.subarray(0, bytes.length))).toBe(true);
      if (error && error !== mine) {
        expect([document.isGone(), error.code]).toEqual([
          true,
          expect.stringMatching(/CHANGED|STALE/),
        ]);
      }
      if (isWhole) expect(ending).not.toContain("throw");
      expect(seen.isOpen).toBe(false);
      document.free();
    };
    const taken = [];
    if (how === "stream") {
      const reader = document.emit(how).getReader();
      seen.cancel = () => reader.cancel();
      const read = async () => {
        for (let result; !(result = await reader.read()).done;) taken.push(result.value);
      };
      return this.streaming.push(
        read().then(
          () => judge(taken),
          (error) => judge(taken, error),
        ),
      );
    }
    let failure;
    try {
      const output = document.emit(how);
      seen.cancel = () => output.return();
      if (how === "chunks") for (const chunk of output) taken.push(chunk);
      else taken.push(Buffer.from(output));
    } catch (error) {
      failure = error;
    }
    judge(taken, failure);
  }

  take([name, ...parameters]) {
    this[name](...parameters);
    for (const run of this.runs) run.verify();
    const rows = this.rows(1, 1);
    expect([stringify(rows), decode(encode(rows))]).toEqual(Array(2).fill(JSON.stringify(rows)));
  }
}

test("sources may cancel, throw and call back in, and no other output shows it", () => {
  const property = fc.asyncProperty(
    fc.tuple(capacities, capacities),
    fc.array(action, { maxLength: 40, size: "max" }),
    async (sizes, actions) => {
      const world = new World(sizes);
      for (const next of actions) world.take(next);
      while (world.streaming.length) await Promise.all(world.streaming.splice(0));
      while (world.paused.length) world.resume(0);
      world.take(["resume", 0]);
    },
  );
  return check(150, property);
});

// A device's `fill` that builds its item anew: what it has made is freed for it.

import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { compileCases } from "../support/compile.js";
import { BUILDS, OUT_OF_RANGE, STALE, TOO_SMALL, open } from "../support/device-batches.js";
import { range } from "../support/expect.js";
import { check } from "../support/property.js";

const textOf = (wasm, node, capacity = 2000) => {
  const size = wasm.emitInto(node, wasm.target, capacity);
  return size < 0 ? size : `${Buffer.from(wasm.memory.buffer, wasm.target, size)}`;
};

describe.each(BUILDS)("under %s", (_, compilerFlags) => {
  let module;
  beforeAll(async () => {
    module = await compileCases("batches", ...compilerFlags);
  }, 120_000);

  test("the pool ends as it began, whichever step fails", () => {
    const outcomes = new Set();
    const property = fc.property(
      fc.nat(6),
      fc.nat(3),
      fc.noBias(fc.nat(60)),
      fc.noBias(fc.nat(300)),
      fc.constantFrom(1, 7, 512),
      (count, innerCount, failingStep, capacity, bufferBytes) => {
        const wasm = open(module, bufferBytes);
        const unit = wasm.node("Cel");
        let steps = 0;
        const step = (node) => (
          ++steps === failingStep && wasm.setName(unit, Buffer.of(0xc3)),
          node
        );
        const inner = () =>
          step(wasm.each(1, (at) => at < innerCount && step(wasm.node([step(at)]))));
        const each = wasm.each(0, (at) => {
          step(wasm.node("spare"));
          return at < count && step(wasm.node({ at: step(at), unit: () => unit, inner }));
        });
        const available = wasm.available();

        const items = range(count).map((at) => ({
          at,
          unit: "Cel",
          inner: range(innerCount).map((it) => [it]),
        }));
        const json = JSON.stringify(items);
        const result = textOf(wasm, each, capacity);
        const hasFailed = failingStep > 0 && steps >= failingStep;
        expect(result).toBe(hasFailed ? OUT_OF_RANGE : json.length > capacity ? TOO_SMALL : json);
        wasm.clearStatus();
        expect([wasm.available(), textOf(wasm, unit)]).toEqual([available, '"Cel"']);
        outcomes.add(typeof result === "string" || result);
      },
    );
    check(800, property);
    expect(outcomes.size).toBe(3);
  });

  test("a new node that is attached to an older one stays", () => {
    const wasm = open(module);
    const log = wasm.array();
    const each = wasm.each(
      0,
      (at) => (wasm.append(log, wasm.node({ at })), at < 1 && wasm.node(at)),
    );
    expect([textOf(wasm, each), textOf(wasm, log)]).toEqual(["[0]", '[{"at":0},{"at":1}]']);
  });

  test("between two chunks the program's nodes are its own, and an emit that is left frees its item", () => {
    const wasm = open(module, 4);
    const each = wasm.each(0, () => wasm.node(["a long item"]));
    const available = wasm.available();
    const emit = wasm.chunks(each);
    wasm.nextChunk(emit);
    wasm.each(1, () => wasm.node([1]));
    const mine = [wasm.node(7), wasm.own()];
    wasm.nextChunk(emit);
    expect(wasm.reported).toEqual(['[["a', " lon"]);
    expect(mine.map((node) => textOf(wasm, node))).toEqual(["7", "[1]"]);
    expect(wasm.available()).toBe(available - 4);
  });

  test("a template that `fill` has made is stale in the next call", () => {
    const wasm = open(module);
    let template;
    const each = wasm.each(0, () => (template ??= wasm.node(1)));
    expect(textOf(wasm, each)).toBe(STALE);
  });

  test("freeing what a failed call has returned does nothing", () => {
    const wasm = open(module);
    wasm.free(0);
    const failed = wasm.array();
    wasm.clearStatus();
    wasm.free(failed);
    expect(wasm.clearStatus()).toBe(0);
  });
});

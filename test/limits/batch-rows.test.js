// `batches` takes an Arrow table's rows in blocks. The reference is a run over the same rows as records.

import { Utf8, makeData } from "apache-arrow";
import { JemiError, asPages, asRows, batches, deferred, stringify } from "jemi-wasm";
import { expect, test, vi } from "vitest";
import { INT, batchOf, forSeeds, tableOf } from "../support/arrow-tables.js";
import { cursor, decode, fails, range } from "../support/expect.js";

const BAD = "\xff";

/** A record batch of `{ id, text }`. Each character of a text is one byte, so BAD is no UTF-8. */
function arrowOf(records) {
  const valueOffsets = new Int32Array(records.length + 1);
  records.forEach(({ text }, row) => (valueOffsets[row + 1] = valueOffsets[row] + text.length));
  const data = Buffer.from(records.map(({ text }) => text).join(""), "latin1");
  const ids = tableOf(["id", INT, records.map(({ id }) => BigInt(id))]).data.at(-1).children[0];
  const texts = makeData({ type: new Utf8(), length: records.length, valueOffsets, data });
  return batchOf(["id", ids], ["text", texts]);
}

function plainOf(records) {
  const refuse = (id) => ({
    toJSON() {
      throw new JemiError("OUT_OF_RANGE", "", { path: `$[${id}].text` });
    },
  });
  return records.map(({ id, text }) => ({ id, text: text === BAD ? refuse(id) : text }));
}

/** Everything that a run does, in order. It ends early after `stopAfter` batches. */
async function eventsOf(source, { envelope, hasDrops, stopAfter, stopsBySignal, ...limits }) {
  const events = [];
  const aborter = new AbortController();
  let [part, left] = [0, stopAfter];
  const options = {
    ...limits,
    envelope:
      envelope &&
      ((items) =>
        envelope(
          items,
          deferred(() => 10 ** (part++ % 4)),
        )),
    signal: aborter.signal,
    onDrop: hasDrops
      ? ({ id }, { code, path }) => events.push(["drop", id, code, path])
      : undefined,
    onUnsent: ({ id }) => events.push(["unsent", id]),
  };
  try {
    for await (const { bytes, count, items } of batches(source, options)) {
      events.push(["batch", decode(bytes), count, stringify(items)]);
      if (--left) continue;
      if (!stopsBySignal) break;
      aborter.abort(new JemiError("UNAVAILABLE", ""));
    }
  } catch ({ code, path }) {
    events.push(["error", code, path]);
  }
  return events;
}

test("each row has the fate and the batch that its record would have", () => {
  const seen = new Set();
  return forSeeds(300, async ({ pick, below, some }) => {
    const rarity = pick(5, 100, 1e9);
    const textBy = () =>
      below(rarity) ? "x".repeat(below(30)) : pick(BAD, "y".repeat(below(40_000)));
    let id = 0;
    const pages = some(pick(1, 1, 4), () =>
      some(pick(1, 3, 40, 900), () => ({ id: id++, text: textBy() })),
    );
    const settings = {
      maxBytes: pick(70, 500, 20_000, 70_000),
      maxItems: pick(1, 7, 1e6, 1e6),
      itemOverhead: pick(0, 0, 26),
      ...pick(
        {},
        { lines: true },
        { envelope: (items) => ({ items }) },
        { envelope: (...all) => all },
      ),
      hasDrops: below(3) > 0,
      stopAfter: pick(1, 3, 60, 60),
      stopsBySignal: below(2) > 0,
    };
    const through = pick((all) => all, cursor);
    // Some pages are records in both runs.
    const rowsOf = (page) => (below(4) ? asRows(arrowOf(page)) : plainOf(page));
    const [ours, reference] =
      pages.length > 1
        ? [asPages(through(pages.map(rowsOf))), asPages(through(pages.map(plainOf)))]
        : [asRows(arrowOf(pages[0])), plainOf(pages[0]).values()];
    const events = await eventsOf(ours, settings);
    expect(events).toEqual(await eventsOf(reference, settings));
    for (const [kind] of events) seen.add(kind);
  }).then(() => expect([...seen].sort()).toEqual(["batch", "drop", "error", "unsent"]));
});

test.each([16_383, 16_384, 16_385, 32_768])(
  "a long row is dropped whole from lines of at most %d bytes, which is near a chunk's end",
  async (maxBytes) => {
    const records = [
      { id: 0, text: "x".repeat(40_000) },
      { id: 1, text: "a" },
    ];
    const settings = { maxBytes, lines: true, hasDrops: true, stopAfter: 9 };
    expect(await eventsOf(asRows(arrowOf(records)), settings)).toEqual([
      ["drop", 0, "BUFFER_TOO_SMALL", "$[0]"],
      ["batch", '{"id":1,"text":"a"}\n', 1, '[{"id":1,"text":"a"}]'],
    ]);
  },
);

test("the records are made once, when `items` is first read", () => {
  const table = arrowOf(range(50).map((id) => ({ id, text: "a" })));
  const decoding = vi.spyOn(TextDecoder.prototype, "decode");
  const [batch] = batches(asRows(table), { maxBytes: 9999, onDrop() {}, onUnsent() {} });
  expect([batch.count, decoding.mock.calls.length]).toEqual([50, 0]);
  expect([batch.items[7], decoding.mock.calls.length > 0]).toEqual([{ id: 7, text: "a" }, true]);
  decoding.mockRestore();
  expect({ ...batch }.items).toBe(batch.items);
  batch.items = [];
  expect(batch.items).toEqual([]);
});

test("`items` is an error, and not nulls, if the table's buffers have gone meanwhile", () => {
  const table = arrowOf([{ id: 1, text: "a".repeat(9000) }]);
  const [batch] = batches(asRows(table), { maxBytes: 9999 });
  const { buffer } = table.data.children[1].values;
  structuredClone(buffer, { transfer: [buffer] });
  expect(fails("OUT_OF_RANGE", () => batch.items).path).toBe("$[0].text");
});

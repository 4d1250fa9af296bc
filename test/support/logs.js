// Generates logs as devices write them, together with the rows that they hold.

import fc from "fast-check";

const NAMES = ["ms", "temp", "hum", "state", "volt", "note"];
const WORDS = ["ERROR", "sensor", "ready", "failed", "online", "open", "retry", "check"];

const name = fc.constantFrom(...NAMES);
const word = fc.constantFrom(...WORDS);
const token = fc.oneof({ weight: 5, arbitrary: word }, { weight: 3, arbitrary: name }, fc.nat(9));
const message = fc.array(token, { minLength: 1, maxLength: 5 });
const columns = fc.shuffledSubarray(NAMES, { minLength: 1, maxLength: 5 });
const rarely = fc.nat(4).map((number) => number === 0);

const row = fc.record({
  type: fc.constant("row"),
  words: fc.array(fc.oneof({ weight: 6, arbitrary: word }, name), { minLength: 6, maxLength: 6 }),
  isWords: fc.nat(2).map((number) => number === 0),
});
const EVENTS = {
  stray: fc.record({ type: fc.constant("stray"), fields: message }),
  comment: fc.record({ type: fc.constant("comment"), fields: message }),
  restart: fc.record({ type: fc.constant("restart"), hasUnits: fc.boolean() }),
  join: fc.record({
    type: fc.constant("join"),
    names: columns,
    change: fc.constantFrom("order", "more", "other", "any"),
    hasMark: rarely,
  }),
};

/**
 * `values` says what the rows hold: all numbers, all words, or some rows of each. `used` picks the
 * template's columns.
 */
const style = fc.record({
  header: columns,
  used: fc.uniqueArray(fc.nat(4), { minLength: 1, maxLength: 3 }),
  values: fc.constantFrom("numbers", "numbers", "words", "mixed"),
  isText: rarely,
  byPosition: rarely,
  delimiter: fc.constantFrom(",", ",", ";", "\t", " "),
  headerMark: fc.constantFrom("", "", "# "),
  unitsMark: fc.constantFrom(undefined, undefined, undefined, "", "#"),
  unitsAreNames: fc.boolean(),
  preamble: fc.oneof({ weight: 3, arbitrary: fc.constant(undefined) }, message),
});

/** Logs with rows and these kinds of event between them. */
export function logs(...kinds) {
  const event = fc.oneof(
    { weight: 3 * kinds.length + 1, arbitrary: row },
    ...kinds.map((kind) => EVENTS[kind]),
  );
  return fc
    .tuple(style, fc.array(event, { minLength: 1, maxLength: 12, size: "max" }))
    .map(([chosen, events]) => write(chosen, events));
}

/**
 * Each of `lines` has its `type`, `text` and `fields`, and the `header` above it. A row has the line
 * that it should be `printed` as, unless its header lacks a column that the template uses.
 */
function write(chosen, events) {
  const { values, byPosition, unitsMark } = chosen;
  const isText = chosen.isText || values !== "numbers";
  const headerMark = byPosition ? "" : chosen.headerMark;
  const delimiter = chosen.header.length > 1 || chosen.delimiter === " " ? chosen.delimiter : ",";
  let { header } = chosen;
  const used = [...new Set(chosen.used.map((index) => header[index % header.length]))];
  const placeholders = used.map((each) =>
    byPosition ? `$${header.indexOf(each) + 1}` : `\${${each}}`,
  );

  const lines = [];
  const add = (type, mark, fields, printed) =>
    lines.push({ type, text: mark + fields.join(delimiter), fields, header, printed });
  const addHeader = (names, hasUnits, mark = "") => {
    add("header", mark + headerMark, names);
    header = names;
    const units = names.map((each, i) => (i && chosen.unitsAreNames ? each : "unit"));
    if (hasUnits && unitsMark !== undefined) add("units", unitsMark, units);
  };
  const addRow = ({ words, isWords }) => {
    const valueOf = (each) => {
      const i = NAMES.indexOf(each);
      const isWord = values === "words" || (values === "mixed" && (isWords || i % 2 === 0));
      return isWord ? words[i] : 100 * (lines.length + 1) + i;
    };
    const items = used.map((each) => (isText ? `${valueOf(each)}` : valueOf(each)));
    const isWhole = used.every((each) => header.includes(each));
    add("row", "", header.map(valueOf), isWhole ? JSON.stringify(items) : undefined);
  };

  if (chosen.preamble && !byPosition) add("comment", "# ", chosen.preamble);
  addHeader(header, true);
  for (const event of events) {
    if (event.type === "row") addRow(event);
    else if (event.type === "stray") add("stray", "", event.fields);
    else if (event.type === "comment") add("comment", "# ", event.fields);
    else if (event.type === "restart") addHeader(header, event.hasUnits);
    else addHeader(changed(header, used, event), true, event.hasMark ? "\ufeff" : "");
  }

  const template = `[${placeholders.map((each) => (isText ? `"${each}"` : each))}]`;
  const flags = [
    ["--comment=#", true],
    ["--delimiter=space", delimiter === " "],
    ["--header", byPosition],
    ["--units=1", unitsMark !== undefined],
  ].flatMap(([flag, isOn]) => (isOn ? [flag] : []));
  const input = lines.map(({ text }) => `${text}\n`).join("");
  return { parameters: ["--rows", ...flags, template], input, lines, used, isText, values };
}

/** The header of a joined file. */
function changed(header, used, { names, change }) {
  const inOrder = (kept) => [...new Set([...names.filter((it) => kept.includes(it)), ...kept])];
  if (change === "order") return inOrder(header);
  if (change === "more") return [...new Set([...header, ...names])];
  return change === "other" ? inOrder([...used, ...names]) : names;
}

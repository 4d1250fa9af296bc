// Random Arrow columns as plain values, and the JSON that docs/arrow.md promises for them. It shares
// no code with the library, and reads no Arrow buffer.

import { doubleOf, float32Of, shortestFloat32 } from "./numbers.js";

/** A seeded source of choices. */
export function chooser(seed) {
  let state = seed | 0;
  function word() {
    let mixed = (state = (state + 0x9e3779b9) | 0);
    mixed = Math.imul(mixed ^ (mixed >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return (mixed ^ (mixed >>> 16)) >>> 0;
  }
  const below = (end) => word() % end;
  const some = (count, make) => Array.from({ length: count }, (_, index) => make(index));
  const bits = (count) =>
    BigInt.asUintN(
      count,
      some(Math.ceil(count / 32), word).reduce((all, next) => (all << 32n) | BigInt(next), 0n),
    );
  return { below, some, bits, pick: (...choices) => choices[below(choices.length)] };
}

const INTEGERS = [8, 16, 32, 64].flatMap((bits) =>
  [true, false].map((isSigned) => ({ is: "int", bits, isSigned })),
);
/** Each extension type, as its storage with the extension's name. */
export const EXTENSIONS = {
  uuid: { is: "bytes", layout: "fixed", size: 16, extension: "arrow.uuid" },
  json: { is: "text", layout: "plain", extension: "arrow.json" },
  bool8: { is: "int", bits: 8, isSigned: true, extension: "arrow.bool8" },
  other: { is: "int", bits: 32, isSigned: true, extension: "example.other" },
};
const UNITS = [0, 1, 2, 3];
const ODD_KEYS = [
  { is: "float", bits: 32 },
  { is: "float", bits: 64 },
  { is: "decimal", bits: 128, scale: 2 },
  { is: "date", bits: 32 },
  { is: "timestamp", unit: 2, zone: "UTC" },
  { is: "duration", unit: 1 },
  { is: "bytes", layout: "plain" },
  EXTENSIONS.uuid,
];
const NAMES = ["a", "b", "id", "2026", "7", "", "größe", 'q"\n', "__proto__", "k".repeat(33)];

/** A type, which holds others while `depth` lasts. */
export function typeBy(choose, depth) {
  const { pick, below } = choose;
  const inner = () => typeBy(choose, depth - 1);
  const layout = pick("plain", "plain", "large", "view");
  const flat = [
    () => pick({ is: "null" }, { is: "bool" }, { is: "bool" }),
    () => pick(...INTEGERS),
    () => ({ is: "float", bits: pick(16, 32, 64) }),
    () => ({
      is: "decimal",
      bits: pick(32, 64, 128, 256),
      scale: pick(0, 2, 2, 16, 17, 38, 76, 200, -1, -76),
    }),
    () => ({ is: "text", layout }),
    () => ({ is: "text", layout }),
    () =>
      below(4) ? { is: "bytes", layout } : { is: "bytes", layout: "fixed", size: 1 + below(17) },
    () => ({ is: "date", bits: pick(32, 64) }),
    () => ({ is: pick("time", "duration"), unit: pick(...UNITS) }),
    () => ({ is: "timestamp", unit: pick(...UNITS), zone: pick(null, "UTC", "Asia/Kolkata") }),
    () => ({ is: "interval", unit: below(3) }),
    () => pick(...Object.values(EXTENSIONS), { ...EXTENSIONS.json, layout }),
  ];
  const nested = [
    () => ({ is: "list", layout: pick("plain", "large"), item: inner() }),
    () => ({ is: "list", layout: "fixed", size: 1 + below(3), item: inner() }),
    () => ({ is: "struct", fields: fieldsBy(choose, depth - 1, below(4)) }),
    () => ({
      is: "map",
      key: pick({ is: "text", layout }, { is: "bool" }, pick(...INTEGERS), pick(...ODD_KEYS)),
      value: inner(),
    }),
    () => ({ is: "dictionary", index: pick(...INTEGERS), value: typeBy(choose, 0) }),
    () => ({
      is: "dictionary",
      index: pick(...INTEGERS),
      value: { is: "list", layout: "plain", item: typeBy(choose, 0) },
    }),
  ];
  return pick(...flat, ...(depth ? nested : []))();
}

export function fieldsBy(choose, depth, count) {
  const names = new Set(choose.some(count, () => choose.pick(...NAMES)));
  return [...names].map((name) => ({ name, type: typeBy(choose, depth) }));
}

function integerBy({ pick, below, bits }, width, isSigned = true) {
  const top = 1n << BigInt(width - 1);
  const power = 10n ** BigInt(below(Math.floor(0.3 * width)));
  const wanted = pick(0n, 1n, -1n, top, top - 1n, power, power - 1n, -power, bits(width), bits(9));
  return isSigned ? BigInt.asIntN(width, wanted) : BigInt.asUintN(width, wanted);
}

/** Ticks near 1970, near either end of the range of a Date, or anywhere. */
function ticksBy(choose, perDay, width) {
  const end = 100_000_000n * perDay;
  const near = choose.pick(
    0n,
    end,
    -end,
    20_000n * perDay,
    -719_528n * perDay,
    2_932_897n * perDay,
  );
  const ticks = near + choose.pick(0n, 1n, -1n, choose.bits(60) % (400n * perDay));
  return choose.below(5) ? BigInt.asIntN(width, ticks) : integerBy(choose, width);
}

const perSecond = (unit) => 1000n ** BigInt(unit);
const PIECES = ["a", "Ann ", "é", "語", "😀", '"', "\\", "\n", "\0", "<", "\u2028", "\ufeff"];
const FLOATS = [0, -0, 23.8, 1e21, 5e-324, 1.005, NaN, Infinity];

/** The fields of an interval, with their bits, for each of its units. */
export const INTERVALS = [
  { months: 32 },
  { days: 32, milliseconds: 32 },
  { months: 32, days: 32, nanoseconds: 64 },
];

/**
 * A value of a type, which is never null itself. Integers and ticks are bigints, a float of 16 bits
 * is its bits, a struct an array of its members, and a map an array of pairs.
 */
export function valueBy(choose, type) {
  const { pick, below, some, bits } = choose;
  const length = () => (below(400) ? pick(0, 1, 2, 3, 5) : pick(40, 3000));
  if (type.extension === "arrow.json") return documentBy(choose, length());
  switch (type.is) {
    case "null":
      return null;
    case "bool":
      return pick(true, false);
    case "int":
    case "decimal":
      return integerBy(choose, type.bits, type.isSigned);
    case "float":
      if (type.bits === 16) return below(65_536);
      if (type.bits === 32) return Math.fround(pick(...FLOATS, float32Of(Number(bits(32)))));
      return pick(...FLOATS, doubleOf(bits(64)), below(1e6) / 1e3);
    case "text":
      return some(length(), () => pick(...PIECES).repeat(pick(1, 1, 8))).join("");
    case "bytes":
      return Uint8Array.from(some(type.size ?? 7 * length() + below(3), () => below(256)));
    case "date":
      return ticksBy(choose, type.bits === 32 ? 1n : 86_400_000n, type.bits);
    case "time": {
      const day = 86_400n * perSecond(type.unit);
      return pick(0n, day - 1n, day, bits(60) % day);
    }
    case "timestamp":
      return ticksBy(choose, 86_400n * perSecond(type.unit), 64);
    case "duration":
      return integerBy(choose, 64);
    case "interval":
      return Object.values(INTERVALS[type.unit]).map((width) => integerBy(choose, width));
    case "list":
      return some(type.size ?? length(), () => cellBy(choose, type.item));
    case "struct":
      return type.fields.map((field) => cellBy(choose, field.type));
    case "map": {
      const keys = some(length(), () => valueBy(choose, type.key)).filter(
        (key) => !treeOf(type.key, key).isNonFinite,
      );
      const distinct = new Map(keys.map((key) => [keyText(type.key, key), key]));
      return [...distinct.values()].map((key) => [key, cellBy(choose, type.value)]);
    }
    case "dictionary":
      // Few values, so that they fit the narrowest index.
      return valueBy(chooser(below(40)), type.value);
  }
}

/** JSON with white space, whose strings are spelt as `JSON.stringify` does. */
function documentBy({ pick, some }, length) {
  const scalar = () => pick(null, true, -1.5, 7, `${pick(...PIECES)} `);
  const value = pick(scalar(), some(length, scalar), {
    id: scalar(),
    "b ": [{ a: {} }],
    a: some(length, scalar),
  });
  return pick("", " \n") + JSON.stringify(value, null, pick(0, 1));
}

/** A document as a tree, which has no record but its text. */
function treeOfDocument(value) {
  if (typeof value !== "object" || !value) return { json: JSON.stringify(value) };
  if (Array.isArray(value)) return { items: value.map(treeOfDocument) };
  return { members: Object.entries(value).map(([name, it]) => [name, treeOfDocument(it)]) };
}

function keyText(type, key) {
  const { json } = treeOf(type, key);
  return json.startsWith('"') ? JSON.parse(json) : json;
}

export const cellBy = (choose, type) => (choose.below(6) ? valueBy(choose, type) : null);

export function halfOf(bits) {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return fraction ? NaN : (bits >> 15 ? -1 : 1) * Infinity;
  return (
    (-1) ** (bits >> 15) * (exponent ? 1 + fraction : fraction) * 2 ** (Math.max(exponent, 1) - 15)
  );
}

function decimalText(integer, scale) {
  if (scale <= 0) return `${integer * 10n ** BigInt(-scale)}`;
  const digits = `${integer < 0n ? -integer : integer}`.padStart(scale + 1, "0");
  return `${integer < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** The date, the time of day and its fraction; or undefined beyond the range of a Date. */
function momentOf(ticks, unit) {
  const second = perSecond(unit);
  if (ticks > 8_640_000_000_000n * second || ticks < -8_640_000_000_000n * second) return undefined;
  const fraction = ((ticks % second) + second) % second;
  const [day, time] = new Date(Number((ticks - fraction) / second) * 1000).toISOString().split("T");
  return [day, time.slice(0, 8), unit ? `.${`${fraction}`.padStart(3 * unit, "0")}` : ""];
}

function float32Text(number) {
  const bits = new Uint32Array(Float32Array.of(Math.abs(number)).buffer)[0];
  return bits ? (number < 0 ? "-" : "") + shortestFloat32(bits) : "0";
}

const NON_FINITE = { json: "null", record: null, isNonFinite: true };

/**
 * Returns what a cell is written as. That is `{ items }`, `{ members }`, or the `json` of one value
 * with the value that a `record` has for it. A decimal's is `{ raw }`.
 */
export function treeOf(type, value, options = {}) {
  if (value === null) return { json: "null", record: null };
  const string = (text) => ({ json: JSON.stringify(text), record: text });
  const wide = (text) => (options.bigint === "string" ? `"${text}"` : text);
  const member = (name, memberType, cell) => [name, treeOf(memberType, cell, options)];
  switch (type.extension ?? "") {
    case "arrow.bool8":
      return treeOf({ is: "bool" }, value !== 0n);
    case "arrow.uuid":
      return string(
        Buffer.from(value)
          .toString("hex")
          .replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-"),
      );
    case "arrow.json":
      return {
        ...treeOfDocument(JSON.parse(value)),
        record: { raw: JSON.stringify(JSON.parse(value)) },
      };
  }
  switch (type.is) {
    case "bool":
      return { json: `${value}`, record: value };
    case "int":
      if (type.bits === 64) return { json: wide(`${value}`), record: value };
      return { json: `${value}`, record: Number(value) };
    case "float": {
      const number = type.bits === 16 ? halfOf(value) : value;
      if (!Number.isFinite(number)) return { ...NON_FINITE, record: number };
      const json = type.bits === 32 ? float32Text(number) : `${number}`;
      return { json, record: number && Number(json) };
    }
    case "decimal": {
      const text = decimalText(value, type.scale);
      return options.bigint === "string" ? string(text) : { json: text, record: { raw: text } };
    }
    case "text":
      return string(value);
    case "bytes":
      return string(Buffer.from(value).toString("base64"));
    case "date": {
      if (type.bits === 64 && value % 86_400_000n)
        return treeOf({ is: "timestamp", unit: 1 }, value);
      const moment = type.bits === 32 ? momentOf(86_400n * value, 0) : momentOf(value, 1);
      return moment ? string(moment[0]) : NON_FINITE;
    }
    case "time": {
      const [day, time, fraction] = momentOf(value, type.unit);
      return string((day === "1970-01-01" ? time : "24:00:00") + fraction);
    }
    case "timestamp": {
      const moment = momentOf(value, type.unit);
      if (!moment) return NON_FINITE;
      return string(`${moment[0]}T${moment[1]}${moment[2]}${type.zone ? "Z" : ""}`);
    }
    case "duration":
      return string(
        `${value < 0n ? "-" : ""}PT${decimalText(value < 0n ? -value : value, 3 * type.unit)}S`,
      );
    case "interval": {
      const fields = Object.entries(INTERVALS[type.unit]);
      return {
        members: fields.map(([name, bits], at) => member(name, { is: "int", bits }, value[at])),
      };
    }
    case "list":
      return { items: value.map((item) => treeOf(type.item, item, options)) };
    case "struct":
      return { members: type.fields.map((field, at) => member(field.name, field.type, value[at])) };
    case "map":
      return {
        isMap: true,
        members: value.map(([key, cell]) => member(keyText(type.key, key), type.value, cell)),
      };
    case "dictionary":
      return treeOf(type.value, value, options);
  }
}

/** A tree's children in the order in which they are written, each with its index or key. */
function childrenOf({ items, members, isMap }, { replacer: keys, sortKeys }) {
  if (items) return [...items.entries()];
  let kept = keys ? members.filter(([name]) => keys.includes(name)) : [...members];
  if (keys && !isMap) kept = keys.flatMap((key) => kept.filter(([name]) => name === key));
  return sortKeys ? kept.sort(([a], [b]) => (a < b ? -1 : 1)) : kept;
}

function textOf(tree, options, margin) {
  if (tree.json) return tree.json;
  const gap = " ".repeat(options.indent ?? 0);
  const [inside, outside] = gap ? [`\n${margin}${gap}`, `\n${margin}`] : ["", ""];
  const texts = childrenOf(tree, options).map(([name, child]) => {
    const key = tree.items ? "" : `${JSON.stringify(name)}:${gap && " "}`;
    return inside + key + textOf(child, options, margin + gap);
  });
  const content = texts.length ? texts.join() + outside : "";
  return tree.items ? `[${content}]` : `{${content}}`;
}

/** The JSON of a tree of rows. A `replacer` among the options is a list of keys. */
export function jsonOf(rows, options = {}) {
  const escape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  let json = options.lines
    ? rows.items.map((row) => `${textOf(row, options, "")}\n`).join("")
    : textOf(rows, options, "");
  if (options.ascii) json = json.replace(/[\u0080-\uffff]/g, escape);
  return options.html ? json.replace(/[<>&\u2028\u2029]/g, escape) : json;
}

/** The path of the first value that `nonFinite: "error"` refuses, if there is one. */
export function firstNonFinite(tree, options, path = "$") {
  if (tree.json) return tree.isNonFinite ? path : undefined;
  for (const [name, child] of childrenOf(tree, options)) {
    const found = firstNonFinite(
      child,
      options,
      tree.items ? `${path}[${name}]` : `${path}.${name}`,
    );
    if (found) return found;
  }
}

/** A tree as records. `raw` makes a decimal's value of its text. */
export function recordOf(tree, raw) {
  if (tree.record?.raw) return raw(tree.record.raw);
  if (tree.items) return tree.items.map((item) => recordOf(item, raw));
  if (tree.members)
    return Object.fromEntries(tree.members.map(([name, child]) => [name, recordOf(child, raw)]));
  return tree.record;
}

/** A table's type, and its rows. */
export function modelBy(choose, mayHave = () => true, length = undefined) {
  const { pick, below, some } = choose;
  let fields;
  do fields = fieldsBy(choose, pick(0, 1, 3), 1 + below(6));
  while (!fields.every((field) => mayHave(field.type)));
  const type = { is: "struct", fields };
  return { type, rows: some(length ?? pick(0, 1, 9, 70, 300), () => valueBy(choose, type)) };
}

export const treeOfRows = ({ type, rows }, options) =>
  treeOf({ is: "list", item: type }, rows, options);

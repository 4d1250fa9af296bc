// docs/databases.md explains this recipe.

import { asBase64, raw } from "jemi-wasm";
import { parse as parseArray } from "postgres-array";

export type Parse = (text: string) => unknown;

/** NaN and the infinities have no digit, and stay text. */
const finite = (parse: Parse) => (text: string) => (/\d/.test(text) ? parse(text) : text);
const isoTime = (text: string) => text.replace(" ", "T").replace(/T.*[+-]\d\d$/, "$&:00");

function bytesOf(text: string) {
  if (!text.startsWith("\\x")) throw new Error("bytea_output must be hex");
  return asBase64(Buffer.from(text.slice(2), "hex"));
}

/** Each parser, with the ids of its types, and of their arrays. */
const TYPES: [Parse, number[], number[]][] = [
  [(text) => text === "t", [16], [1000]], // bool
  [finite(Number), [21, 23, 700, 701], [1005, 1007, 1021, 1022]], // smallint, integer, floats
  [BigInt, [20], [1016]], // bigint
  [finite(raw), [1700], [1231]], // numeric
  [raw, [114, 3802], [199, 3807]], // json, jsonb
  [bytesOf, [17], [1001]], // bytea
  [isoTime, [1114, 1184], [1115, 1185]], // timestamp, timestamptz
  [String, [25, 1042, 1043, 2950], [1009, 1014, 1015, 2951]], // text, char, varchar, uuid
  [String, [1082, 1083, 1186], [1182, 1183, 1187]], // date, time, interval
];

export const parsers: Record<number, Parse> = {};
for (const [parse, ids, arrayIds] of TYPES) {
  for (const id of ids) parsers[id] = parse;
  for (const id of arrayIds) parsers[id] = (text) => parseArray(text, parse);
}

/** The same, as pg takes them. */
export const types = { getTypeParser: (id: number) => parsers[id] ?? String };

/** Hands a driver's rows or pages on, unless two columns have one name: a record would keep one. */
export async function* distinct<Item>(
  items: AsyncIterable<Item>,
  columnsOf: (first: Item) => readonly { name: string }[],
) {
  let names;
  for await (const item of items) {
    if (!names) {
      names = columnsOf(item).map(({ name }) => name);
      const twice = names.find((name, index, all) => all.indexOf(name) < index);
      if (twice !== undefined) throw new Error(`Two columns are named ${twice}: rename one by AS`);
    }
    yield item;
  }
}

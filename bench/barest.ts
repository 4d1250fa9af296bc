// The least that a binding could do for a row, which shows how far a processor lets us go. These
// drive the module directly. They cannot pause, nest or fail, and they trust their data.

import { INPUT, KEY_OFFSET_SHIFT, KEY_SIZE_SHIFT, Kind, OUTPUT, Token } from "../assembly/abi.js";
import type { Wasm } from "../bindings/wasm/instance.js";
import { readBytes, target } from "./host.js";

type Row = Record<string, unknown>;

const [KEYS, TOKENS] = [40_000, 50_000];
const memory = new WebAssembly.Memory({ initial: 1, maximum: 1 });
const code = new WebAssembly.Module(await readBytes("build/jemi.wasm"));
const wasm = new WebAssembly.Instance(code, { env: { memory } }).exports as unknown as Wasm;
const { init, use_keys, build, at, set_number, set_text, emit, emit_open, emit_batch } = wasm;
const { reset, create, draft, append, append_value } = wasm;
const bytes = new Uint8Array(memory.buffer);
const words = new Int32Array(memory.buffer);
const doubles = new Float64Array(memory.buffer);
const outputs = Array.from({ length: 1024 }, (_, size) => bytes.subarray(OUTPUT, OUTPUT + size));
init(256, 4096, 4096);
use_keys(KEYS, TOKENS - KEYS);

/** Each key predicts the next. */
interface Key {
  name: string;
  head: number;
  next?: Key;
  inside?: Key;
}
const root: Key = { name: "", head: 0 };
const known = new Map<string, Key>();
let keyBytes = 0;

function keyOf(name: string): Key {
  if (!known.has(name)) {
    const head = (keyBytes << KEY_OFFSET_SHIFT) | (name.length << KEY_SIZE_SHIFT);
    known.set(name, { name, head });
    keyBytes = putText(KEYS + keyBytes, name) - KEYS;
  }
  return known.get(name)!;
}

/** For characters below U+0800. */
function putText(to: number, text: string): number {
  for (let i = 0, { length } = "" + text; i < length; i++) {
    const unit = String.prototype.charCodeAt.call(text, i);
    if (unit >= 0x80) bytes[to++] = 0xc0 | (unit >> 6);
    bytes[to++] = unit < 0x80 ? unit : 0x80 | (unit & 0x3f);
  }
  return to;
}

function putRow(row: Row, parent: Key, to: number): number {
  if (row.toJSON || (row as Partial<Iterable<unknown>>)[Symbol.iterator]) throw new Error("no row");
  words[to >> 2] = parent.head | Token.OpenObject;
  to += 8;
  let key = (parent.inside ??= { name: "", head: 0 });
  for (const name in row) {
    const value = row[name];
    const word = to >> 2;
    key = key.next?.name === name ? key.next : (key.next = keyOf(name));
    if (typeof value === "object") {
      to = putRow(value as Row, key, to);
    } else if (typeof value === "boolean") {
      words[word] = key.head | (value ? Token.True : Token.False);
      to += 8;
    } else if (typeof value === "string") {
      const end = putText(to + 8, value);
      words[word] = key.head | Token.String;
      words[word + 1] = end - to - 8;
      to = (end + 7) & ~7;
    } else {
      const isSmall = ((value as number) | 0) === value;
      words[word] = key.head | (isSmall ? Token.Int32 : Token.Float);
      words[word + 1] = isSmall ? value : 8;
      doubles[(to >> 3) + 1] = value as number;
      to += isSmall ? 8 : 16;
    }
  }
  words[to >> 2] = Token.CloseObject;
  return to + 8;
}

function copyOut(size: number, offset: number): number {
  target.set(outputs[size]!, offset);
  return size;
}

/** Writes a plain row to the target, and returns its size. */
export function writeRow(row: object, flags: number, offset: number): number {
  const size = putRow(row as Row, root, TOKENS) - TOKENS;
  emit_open(flags, 0);
  return copyOut(emit_batch(TOKENS, size, 0, 0, 0, 1), offset);
}

/** A template in the shape of a flat row. */
export class Template<Members extends object> {
  readonly #root: number;
  /** By key: a string's handle, or the place of a number or bool in `doubles`. */
  readonly places = {} as Record<keyof Members, number>;

  constructor(row: Members) {
    this.#root = build(TOKENS, putRow(row as Row, root, TOKENS) - TOKENS, 0, 0);
    Object.entries(row).forEach(([name, value], index) => {
      const node = at(this.#root, index);
      const isText = typeof value === "string";
      this.places[name as keyof Members] = isText ? node : set_number(node, 0) >> 3;
    });
  }

  write(flags: number, offset: number): number {
    return copyOut(emit(this.#root, flags, 0), offset);
  }
}

export function setText(node: number, text: string): void {
  set_text(node, putText(INPUT, text) - INPUT);
}

export function setNumber(place: number, value: number): void {
  doubles[place] = value;
}

function addMember(object: number, key: string, value: number): void {
  draft(Kind.String, putText(INPUT, key) - INPUT, 0);
  append_value(object, Kind.String, 0);
  append(object, value);
}

function colorOf(red: number, green: number, blue: number): number {
  const color = create(Kind.Array, 0, 0);
  append(color, create(Kind.Integer, red, 0));
  append(color, create(Kind.Integer, green, 0));
  append(color, create(Kind.Integer, blue, 0));
  return color;
}

/** jemi's nested example, of integer nodes. It has no object for a node, and ends every `Template`. */
export function writeNested(i: number): number {
  const full = i & 255;
  reset();
  const [root, colors] = [create(Kind.Object, 0, 0), create(Kind.Object, 0, 0)];
  addMember(colors, "yellow", colorOf(full, full, 0));
  addMember(colors, "cyan", colorOf(0, full, full));
  addMember(colors, "magenta", colorOf(full, 0, full));
  addMember(root, "colors", colors);
  const size = emit(root, 0, 0);
  target.set(outputs[size]!);
  return size;
}

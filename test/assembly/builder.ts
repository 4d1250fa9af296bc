// Cases for builder.test.js. Each reports what it saw, in order.

import { Flag, JemiNode, Kind, pool } from "../../assembly";


@external("test", "text")
declare function reportText(address: usize, size: i32): void;


@external("test", "number")
declare function report(value: f64): void;

const GUARD = 64;
const AREA_BYTES = 8192;
export const AREA = memory.data(AREA_BYTES);
const TARGET = memory.data(1024);
const BLANK_START =
  "                                                                                                                                  [1]";

/** An odd address, in dirty memory. */
export function start(nodes: i32 = 64, stringBytes: i32 = 900, bufferBytes: i32 = 16): usize {
  memory.fill(AREA, 0xee, AREA_BYTES);
  const size = pool.regionBytes(nodes, stringBytes, bufferBytes);
  pool.init(AREA + GUARD + 1, size, nodes, stringBytes, bufferBytes);
  return size;
}

export function show(node: JemiNode, flags: i32 = 0, indent: string = ""): void {
  const size = node.emitInto(TARGET, 1024, flags, indent);
  if (size < 0) report(size);
  else reportText(TARGET, size);
}

export function beforeInit(): void {
  pool.reset();
  show(pool.array().append("a"));
  report(pool.init(AREA, 100, 8, 8, 8));
  report(pool.init(AREA, AREA_BYTES, 0, 8, 8));
}

export function values(): void {
  start();
  const array = pool.array().append(true).append(-1).append(u64.MAX_VALUE).append(i64.MIN_VALUE);
  array
    .append(0.1)
    .append(<f32>23.8)
    .append('é"😀')
    .append(pool.fixed(1.23, 6))
    .append(pool.null());
  show(array.append(pool.list().append(pool.raw("[ 1.0 ]")).append(pool.bool(false))));
}

/** Each setter replaces a value with the least one: empty text, zero or false. */
export function emptyValues(): void {
  start();
  const text = pool.string("old");
  const bytes = pool.string("old");
  const key = pool.string("old");
  const integer = pool.integer(7);
  const float = pool.float(7.5);
  const bool = pool.bool(true);
  const date = pool.date(7);
  const array = pool.array().append(text).append(bytes).append(integer).append(float).append(bool);
  const object = pool.object().add(key, array.append(date)).add("put", "old");
  text.set("");
  bytes.setUtf8(TARGET, 0);
  key.set("");
  integer.set(0);
  float.set(0);
  bool.set(false);
  date.set(0);
  report(text.readInto(TARGET, 0));
  show(object.put("put", ""));
  show(object.put("", 1));
  report(pool.stringBytesUsed);
}

export function templates(): void {
  start();
  const key = pool.string("");
  const count = pool.integer(0);
  const template = pool.list().append(key).append(pool.array().append(count));
  const object = pool.object();
  key.set("a");
  object.append(template.copy());
  key.set("b");
  count.setNull();
  show(object.append(template.copy()).add(pool.string("c"), pool.bool(false).set(true)));
}

export function reading(): void {
  start();
  const object = pool
    .object()
    .add("a", pool.array().append(1.5).append(7))
    .add("b", '\u0001\n"\\é');
  const array = object.get("a")!.asArray();
  report(object.length);
  report(array.at(0)!.asFloat().value);
  report(<f64>array.at(-1)!.asInteger().value);
  report(<f64>(object.get("c") == null && array.at(2) == null));
  for (let node = object.first; node; node = node!.next) report(<f64>(node.kind == Kind.Key));
  reportText(TARGET, object.get("b")!.asString().readInto(TARGET, 6));
  report(object.get("b")!.asString().readInto(TARGET, 5));
  array.at(0)!.free();
  show(object.put("b", 2).put("c", pool.float32(0.1)));
  show(object.clear());
  report(pool.available);
}

export function output(): void {
  start();
  const array = pool.array().append(pool.object().add("é", "<")).append(NaN);
  show(array, Flag.Ascii | Flag.Html, "\t");
  show(array, Flag.Lines);
  show(array, Flag.Finite);
  report(array.byteLength());
  report(array.emit(reportText));
  const older = array.chunks();
  const newer = array.chunks();
  report(older.next());
  report(newer.next());
  array.append(1);
  report(newer.next());
  report(pool.status);
}

export function longText(): void {
  start();
  for (let at: usize = 0; at < 300; at += 3) store<u32>(TARGET + at, 0x9eaae8);
  const text = pool.utf8(TARGET, 300);
  show(text);
  show(
    text.set("x😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀"),
  );
  show(text.setUtf8(TARGET, 3));
}

/** Text is read up to its end, though the bytes after it would complete its last character. */
export function textEnds(): void {
  start();
  store<u32>(TARGET, 0xa9c361); // "aé"
  show(pool.utf8(TARGET, 2));
  pool.clearStatus();

  // A string's size in bytes is in the word before it. This cuts the string inside its pair.
  const cut = "cut 😀";
  store<u32>(changetype<usize>(cut) - 4, 2 * 5);
  show(pool.string(cut));
}

/** The first piece of this text is only white space, and so adds nothing to the draft. */
export function blankStart(): void {
  start();
  show(pool.raw(BLANK_START));
}

/** Reports each ASCII character that does not read back as it was stored. */
export function escapesReadBack(): void {
  start();
  const text = pool.string("");
  for (let byte = 0; byte < 0x80; byte++) {
    store<u8>(TARGET, byte);
    const size = text.setUtf8(TARGET, 1).readInto(TARGET + 8, 8);
    if (size != 1 || <i32>load<u8>(TARGET + 8) != byte) report(byte);
  }
  show(text.set("done"));
}

export function stickyStatus(): void {
  start(4);
  const object = pool.object().add("a", 1).add("b", 2);
  report(pool.status);
  show(object);
  report(object.emit(reportText));
  pool.reset();
  show(pool.array().append(1));
  show(pool.array().append(object));
  pool.reset();
  const array = pool.array();
  show(array.append(array));
  pool.reset();
  show(pool.raw("[1,]"));
  pool.reset();
  show(pool.null().asArray());
}

/** Works a pool hard at its limits. Returns the size of its region. */
export function crowd(stringBytes: i32, bufferBytes: i32): usize {
  const size = start(5, stringBytes, bufferBytes);
  const text = pool.string("");
  const array = pool
    .array()
    .append(text)
    .append(pool.fixed(-1e20, 15))
    .append(-1e-6 / 3);
  memory.fill(TARGET, 1, 1024);
  for (let i = 0; i < 200; i++) text.setUtf8(TARGET, i % (stringBytes / 6 + 1));
  const exact = array.byteLength(Flag.Ascii, "          ");
  memory.fill(TARGET, 0xee, 1024);
  report(array.emitInto(TARGET + 1, exact - 1, Flag.Ascii, "          "));
  report(load<u8>(TARGET + exact));
  report(array.emitInto(TARGET + 1, exact, Flag.Ascii, "          ") - exact);
  report(load<u8>(TARGET));
  report(load<u8>(TARGET + exact + 1));
  report(array.byteLength() > 0 ? pool.status : -1);
  text.set("\u0001\u0001\u0001\u0001\u0001\u0001\u0001\u0001\u0001\u0001\u0001\u0001");
  report(pool.status);
  return size;
}

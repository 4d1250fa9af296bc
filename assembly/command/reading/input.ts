// Reads stdin, and converts it to UTF-8 from any encoding that the command supports.

import { joinSurrogates, writeCodePoint } from "../../text/utf8";
import { readSome } from "../../wasi/streams";
import { READ_BYTES } from "../memory";
import { message } from "../message";
import { Encoding, givenEncoding } from "../options";
import { flush } from "../output";
import { Exit } from "../process";

/** What windows-1252 has at 0x80 to 0x9f, by the WHATWG Encoding Standard. The rest is Latin-1. */
const WINDOWS_1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";

// Byte-order marks, as little-endian loads see them.
const UTF8_MARK = 0xbfbbef;
const UTF16LE_MARK = 0xfeff;
const UTF16BE_MARK = 0xfffe;

/** A byte of any encoding makes at most three of UTF-8. */
const UNDECODED_BYTES = READ_BYTES / 3;
const UNDECODED = memory.data(UNDECODED_BYTES + 4);

let encoding = Encoding.Unknown;
let from = UNDECODED;
let end = UNDECODED;
let hasEnded = false;
let wasShort = false;
let beforeRead: ((wasShort: bool) => void) | null = null;

/**
 * Sets a callback for before each read. Its argument says whether the last read was short, as a
 * live pipe's are.
 */
export function watchReads(watcher: ((wasShort: bool) => void) | null): void {
  beforeRead = watcher;
}

/** Puts up to READ_BYTES more text at `pos`, and returns its end: `pos` when the input is over. */
export function readText(pos: usize): usize {
  if (!encoding) detectEncoding();
  if (encoding == Encoding.Utf8 && from == end) return pos + read(pos, READ_BYTES);
  let decoded = decode(pos);
  while (decoded == pos && !hasEnded) {
    readUndecoded();
    decoded = decode(pos);
  }
  return decoded;
}

function read(address: usize, size: usize): usize {
  if (hasEnded) return 0;
  flush(); // the read may block, and the finished rows must not wait for it
  if (beforeRead) beforeRead!(wasShort);
  const count = readSome(address, size);
  if (count < 0) message("cannot read the input: ").cause(-count).exit(Exit.BadData);
  hasEnded = !count;
  wasShort = <usize>count < size;
  return count;
}

function readUndecoded(): void {
  const kept = end - from;
  memory.copy(UNDECODED, from, kept);
  from = UNDECODED;
  end = from + kept + read(from + kept, <usize>UNDECODED_BYTES - kept);
}

/**
 * A byte-order mark takes priority over `--encoding`. Only input that may start with one is held
 * back for more bytes.
 */
function detectEncoding(): void {
  do readUndecoded();
  while (!hasEnded && end - from < 4 && load<u8>(from) >= 0xef);

  const start = load<i32>(from); // bytes not read yet are zero
  const isWhole = end - from >= 4;
  encoding = Encoding.Utf8;
  if ((start & 0xffffff) == UTF8_MARK) {
    from += 3;
  } else if (isWhole && (start == UTF16LE_MARK || start == UTF16BE_MARK << 16)) {
    message("the input is UTF-32: save it as UTF-8").exit(Exit.BadData);
  } else if (<u16>start == UTF16LE_MARK || <u16>start == UTF16BE_MARK) {
    encoding = <u16>start == UTF16LE_MARK ? Encoding.Utf16Le : Encoding.Utf16Be;
    from += 2;
  } else if (givenEncoding) {
    encoding = givenEncoding;
  } else if (isWhole && (isTwoUnits(start) || isTwoUnits(bswap(start)))) {
    message("the input looks like UTF-16 with no byte-order mark: pass --encoding utf-16")
      .text(start & 0xff ? "le" : "be")
      .exit(Exit.BadData);
  }
}

/**
 * Whether four bytes are two Latin characters in UTF-16LE. A run of zeros is not, since it is noise
 * on a serial line.
 */
function isTwoUnits(bytes: i32): bool {
  return !(bytes & 0xff00ff00) && (bytes & 0xff) != 0 && bytes >> 16 != 0;
}

function decode(pos: usize): usize {
  if (encoding >= Encoding.Utf16Le) return decodeUtf16(pos);
  for (; from < end; from++) {
    const byte: i32 = load<u8>(from);
    if (encoding == Encoding.Utf8) store<u8>(pos++, byte);
    else pos = writeCodePoint(pos, byte >> 5 == 4 ? WINDOWS_1252.charCodeAt(byte - 0x80) : byte);
  }
  return pos;
}

/**
 * Half a surrogate pair or half a unit is decoded as a lone surrogate, which makes its field a bad
 * one.
 */
function decodeUtf16(pos: usize): usize {
  while (from < end) {
    const left = end - from;
    const unit = left < 2 ? 0xd800 : unitAt(from);
    if (left < 4 && unit >> 10 == 0xd800 >> 10 && !hasEnded) break;
    const joined = left < 4 ? -1 : joinSurrogates(unit, unitAt(from + 2));
    pos = writeCodePoint(pos, joined < 0 ? unit : joined);
    from += min<usize>(joined < 0 ? 2 : 4, left);
  }
  return pos;
}

function unitAt(address: usize): i32 {
  const unit = load<u16>(address);
  return encoding == Encoding.Utf16Be ? bswap<u16>(unit) : unit;
}

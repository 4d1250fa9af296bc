// Writes text, bytes and JSON of any length, a piece at a time.

import { Cell, Token } from "../../../assembly/abi.js";
import { MIN_ROOM, type Parts } from "../../values/parts.js";
import { minifier } from "../../values/raw.js";
import { endOfCharacters } from "../../wasm/decoder.js";
import type { CellReader } from "../cell-reader.js";
import { type Layout, outside } from "../layout.js";
import { checkJsonBytes, textOf } from "../strings.js";

/** Writes a cell of `Text`, `Bytes` or `Json`, after the key that `head` names. */
export function* stringParts(
  cells: CellReader,
  head: number,
  depth: number,
  layout: Layout,
  bytes: Uint8Array,
): Parts {
  const { reader, tokens } = cells;
  const takesCells = cells.blocks !== undefined;
  const { type } = layout;
  const { length } = bytes;
  const minify = type === Cell.Json ? minifier() : undefined;
  const textToken = takesCells ? Token.Utf8 : Token.String;
  const token = minify ? Token.Raw : type === Cell.Text ? textToken : Token.Base64;
  let from = 0;
  try {
    if (minify && takesCells && length < tokens.capacity) {
      yield; // the module checks JSON faster, but only if it has the whole cell
      const isWhole = bytes.length === length;
      if (isWhole && cells.addFlat(layout, { bytes, start: 0, end: length }, head)) return;
    }
    if (minify) checkJsonBytes(reader.job.core, layout, bytes);
    do {
      if (tokens.room < MIN_ROOM) yield;
      if (bytes.length < length) throw outside(layout);
      const piece = pieceOf(bytes, from, tokens.room, type);
      from += piece.length;
      head |= token | (from < length ? Token.More : 0);
      if (token === Token.String) textOf(layout, piece); // which checks it
      if (minify) tokens.addPiece(head, minify(textOf(layout, piece)));
      else tokens.addBytes(head, piece, 0, piece.length);
      head = Token.Continued;
    } while (from < length);
  } catch (error) {
    throw reader.withPath(error, depth);
  }
}

/** The longest piece that fits `room`. All but the last end after a character, or three bytes. */
function pieceOf(bytes: Uint8Array, from: number, room: number, type: Cell): Uint8Array {
  const piece = bytes.subarray(from, from + room);
  if (from + room >= bytes.length) return piece;
  return piece.subarray(0, type === Cell.Bytes ? room - (room % 3) : endOfCharacters(piece));
}

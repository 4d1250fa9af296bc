// Writes the tokens that a host feeds for lazy content, as compact JSON.
// Each token is checked; that they nest properly is the host's promise.

import { Status, TOKEN_HEADER_BYTES, Token } from "../abi";
import { writeDouble, writeFloat32 } from "../number/float";
import { writeInteger } from "../number/integer";
import { CASE_BIT, Char, writeBool, writeByte, writeNull } from "../text/chars";
import { textReadTo, writeText } from "../text/escape";
import { Cursor } from "./cursor";


@unmanaged
class Header {
  type: u32;
  size: u32;
}

/** Writes until the tokens end or the output reaches `limit`. */
export function writeTokens(cursor: Cursor, pos: usize, limit: usize): usize {
  const tokensEnd = cursor.tokensEnd;
  let token = cursor.token;
  let separator = cursor.separator;
  let done = cursor.done;
  do {
    const header = changetype<Header>(token);
    const type: Token = header.type & ~Token.More;
    const size = header.size;
    const payload = token + TOKEN_HEADER_BYTES;
    if (<usize>size > tokensEnd - payload || <u32>type > <u32>Token.CloseObject)
      return fail(cursor, pos);

    if (type <= Token.Raw) {
      if (!cursor.isInText) pos = writeQuote(writeSeparator(pos, separator), type);
      const end = writeText(pos, limit, payload + done, payload + size, type == Token.Raw);
      if (!end) return fail(cursor, pos);
      pos = end;
      done = <u32>(textReadTo - payload);
      const goesOn = done < size || header.type != type;
      cursor.isInText = goesOn;
      if (done < size) break;
      if (!goesOn) pos = writeQuote(pos, type);
      separator = type == Token.Key ? Char.Colon : Char.Comma;
    } else if (type <= Token.Unsigned) {
      for (; done < size && pos < limit; done += 8) {
        pos = writeNumber(writeSeparator(pos, separator), type, payload + done);
        separator = Char.Comma;
      }
      if (done < size) break;
    } else if (type >= Token.CloseArray) {
      pos = writeByte(pos, Char.CloseArray + (type - Token.CloseArray) * CASE_BIT);
      separator = Char.Comma;
    } else if (type >= Token.OpenArray) {
      pos = writeSeparator(pos, separator);
      pos = writeByte(pos, Char.OpenArray + (type - Token.OpenArray) * CASE_BIT);
      separator = 0;
    } else {
      pos = writeSeparator(pos, separator);
      pos = type == Token.Null ? writeNull(pos) : writeBool(pos, type == Token.True);
      separator = Char.Comma;
    }
    done = 0;
    token = (payload + size + 7) & ~7;
  } while (token < tokensEnd && pos < limit);
  cursor.token = token;
  cursor.separator = separator;
  cursor.done = done;
  return pos;
}


@inline
function writeSeparator(pos: usize, separator: i32): usize {
  store<u8>(pos, separator);
  return pos + <usize>(separator != 0);
}


@inline
function writeQuote(pos: usize, type: Token): usize {
  store<u8>(pos, Char.Quote);
  return pos + <usize>(type != Token.Raw);
}


@inline
function writeNumber(pos: usize, type: Token, from: usize): usize {
  if (type == Token.Float) return writeDouble(pos, load<f64>(from));
  if (type == Token.Float32) return writeFloat32(pos, load<f64>(from));
  return writeInteger(pos, load<i64>(from), type == Token.Unsigned);
}

function fail(cursor: Cursor, pos: usize): usize {
  cursor.status = Status.OutOfRange;
  return pos;
}

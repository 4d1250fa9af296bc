// Writes tokens as compact JSON. Each token's type, size and UTF-8 are checked. The host must ensure
// that they nest properly, that raw text and digits are JSON, and that its table's keys need no escape.

import { Status, Token } from "../abi";
import { usesAbi, usesFloats } from "../features";
import { writeInt32 } from "../number/integer";
import { writeBase64 } from "../text/base64";
import { isShortAndPlain } from "../text/blocks";
import { Char, writeBool, writeByte, writeNull } from "../text/chars";
import { takeSurrogate, textReadTo, writeEscaped } from "../text/escape";
import { unitsLeft, unitsReadTo, writeUnits } from "../text/joined";
import { TokenHeader, isNumbers, isText } from "../tokens/token";
import { writeCells } from "./cells";
import { Cursor } from "./cursor";
import { writeKey, writeNumber, writeShortString } from "./values";

/** Writes until the tokens end or the output reaches `limit`. */
export function writeTokens(cursor: Cursor, pos: usize, limit: usize): usize {
  const tokensEnd = cursor.tokensEnd;
  let next = cursor.token;
  let separator = cursor.separator;
  let depth = cursor.depth;
  do {
    const token = changetype<TokenHeader>(next);
    const type = token.type;
    next = token.payload;

    if (type == Token.CloseArray || type == Token.CloseObject) {
      if (!depth) continue; // this closes the array that was split into lines
      depth--;
      pos = writeByte(pos, type == Token.CloseArray ? Char.CloseArray : Char.CloseObject);
    } else {
      if (!cursor.isInToken) {
        store<u8>(pos, separator);
        pos += <usize>(separator != 0);
        if (token.keySize) {
          if (!token.isKeyInTable) return fail(cursor, pos);
          pos = writeKey(pos, token.key, token.keySize);
        }
      }

      const text = type == Token.Units ? cursor.text : next;
      if (type == Token.Int32) {
        pos = writeInt32(pos, token.size);
      } else if (isOneCopy(cursor, token, text)) {
        pos = writeShortString(pos, text, token.size);
        if (type == Token.Units) cursor.text = text + token.size;
        else next = token.next;
      } else if (type == Token.Units) {
        const end = writeString(cursor, token.size, pos, limit);
        if (!end) return fail(cursor, pos);
        pos = end;
        if (cursor.isInToken) {
          next = changetype<usize>(token);
          break;
        }
      } else if (type == Token.OpenArray || type == Token.OpenObject) {
        pos = writeByte(pos, type == Token.OpenArray ? Char.OpenArray : Char.OpenObject);
        depth++;
        separator = 0;
        continue;
      } else if (type == Token.Null) {
        pos = writeNull(pos);
      } else if (type == Token.True || type == Token.False) {
        pos = writeBool(pos, type == Token.True);
      } else if (!token.fitsIn(tokensEnd)) {
        return fail(cursor, pos);
      } else if (type == Token.Float && token.size == 8 && usesFloats) {
        pos = cursor.writeFloat(pos, load<f64>(next), false);
        next += 8;
      } else if (usesAbi && isShortKey(cursor, token)) {
        pos = writeShortString(pos, next, token.size);
        next = token.next;
        separator = Char.Colon;
        continue;
      } else if (token.isPlaceholder && !token.has(Token.More) && !cursor.isInToken) {
        separator = 0; // a tree follows
        continue;
      } else if (isNumbers(type) && !token.size) {
        // An empty run of numbers needs no separator.
        pos -= <usize>(separator != 0 && !cursor.isInToken);
        continue;
      } else if (usesAbi && (type == Token.Cells || type == Token.Entries)) {
        pos = writeCells(cursor, token, depth ? Char.Comma : Char.Newline, pos, limit);
        if (cursor.status) return fail(cursor, pos);
        next = cursor.isInToken ? changetype<usize>(token) : token.next;
        if (cursor.isInToken) break;
      } else {
        const end = writePayload(cursor, token, depth ? Char.Comma : Char.Newline, pos, limit);
        if (!end) return fail(cursor, pos);
        pos = end;
        next = cursor.progress ? changetype<usize>(token) : token.next;
        if (cursor.isInToken) continue;
        if (type == Token.Key) {
          separator = Char.Colon;
          continue;
        }
      }
    }

    separator = Char.Comma;
    if (!depth) {
      pos = writeByte(pos, Char.Newline);
      separator = 0;
    }
  } while (next < tokensEnd && pos < limit);
  cursor.token = next;
  cursor.separator = separator;
  cursor.depth = depth;
  return pos;
}

/**
 * Whether the token is a whole string, at `text`, that is short and plain enough for a single copy.
 */
@inline
function isOneCopy(cursor: Cursor, token: TokenHeader, text: usize): bool {
  const isJoined = token.type == Token.Units;
  const isWhole = <u8>token.head == Token.String || (usesAbi && <u8>token.head == Token.Utf8);
  if ((!isJoined && !isWhole) || cursor.isInToken) return false;
  const end = isJoined ? cursor.textEnd : cursor.tokensEnd;
  return isShortAndPlain(text, token.size) && text + token.size <= end;
}

/** Like `isOneCopy`, for a key. */
@inline
function isShortKey(cursor: Cursor, token: TokenHeader): bool {
  const isWhole = <u8>token.head == Token.Key && !cursor.isInToken;
  return isWhole && isShortAndPlain(token.payload, token.size);
}

/**
 * Writes as much as fits of the next string in the joined text. Returns 0 if that text is
 * malformed.
 */
@inline
function writeString(cursor: Cursor, units: u32, pos: usize, limit: usize): usize {
  if (!cursor.isInToken) pos = writeByte(pos, Char.Quote);
  pos = writeUnits(pos, limit, cursor.text, cursor.textEnd, units - cursor.progress);
  cursor.text = unitsReadTo;
  cursor.isInToken = unitsLeft != 0;
  cursor.progress = unitsLeft ? units - unitsLeft : 0;
  return pos && !unitsLeft ? writeByte(pos, Char.Quote) : pos;
}

/**
 * Writes as much as fits of a token's text or numbers. It writes at least one character or number,
 * so `cursor.progress` is 0 only once the token is finished. Returns 0 for a bad token.
 */
function writePayload(
  cursor: Cursor,
  token: TokenHeader,
  between: i32,
  pos: usize,
  limit: usize,
): usize {
  const type = token.type;
  let done = cursor.progress;
  const isStrict = usesAbi && type == Token.Utf8;
  if (isText(type) || isStrict) {
    const isQuoted = type == Token.Digits ? cursor.quotesInteger(false) : type != Token.Raw;
    if (isQuoted && !cursor.isInToken) pos = writeByte(pos, Char.Quote);
    const end = token.payload + token.size;
    limit = max(limit, pos + 1);
    if (isStrict) takeSurrogate();
    if (usesAbi && type == Token.Base64) pos = writeBase64(pos, limit, token.payload + done, end);
    else pos = writeEscaped(pos, limit, token.payload + done, end, type == Token.Raw);
    if (isStrict && takeSurrogate()) return 0;
    done = <u32>(textReadTo - token.payload);
    cursor.isInToken = done < token.size || token.has(Token.More);
    if (pos && isQuoted && !cursor.isInToken) pos = writeByte(pos, Char.Quote);
  } else if (isNumbers(type)) {
    do {
      if (done) pos = writeByte(pos, between);
      pos = writeNumber(cursor, pos, type, token.payload + done);
      done += 8;
    } while (done < token.size && pos < limit);
    cursor.isInToken = done < token.size;
  } else {
    return 0;
  }
  cursor.progress = done < token.size ? done : 0;
  return pos;
}

function fail(cursor: Cursor, pos: usize): usize {
  cursor.status = Status.OutOfRange;
  cursor.token = cursor.tokensEnd;
  return pos;
}

// Bytes, raw text and typed arrays may have any size, and are then written in parts. Most are small.
// One that fits the token buffer is added here at once, with no source, generator or frame.
//
// Whatever does not fit, or has a fault, is left untouched for its own writer, which has the errors.

import { Flag, MAX_DEPTH, Token } from "../../assembly/abi.js";
import type { Reader } from "../reader/reader.js";
import {
  type TypedArray,
  bytesOf,
  countOf,
  isTypedArray,
  stillHolds,
  tokenTypeOf,
  trueLength,
  viewOf,
} from "../reader/typed-arrays.js";
import { type AddWhole, Wrapper } from "../sources/wrapper.js";
import { copyNumbers, firstNonFinite } from "./parts.js";
import { isOpenRaw } from "./raw.js";

/**
 * Adds a value whose `toJSON` needs no applying, and returns whether it has. `isIterable` says that
 * the value is to be written as its items.
 */
export function addAtOnce(
  reader: Reader,
  value: unknown,
  isIterable: boolean,
  head: number,
  depth: number,
): boolean {
  if (depth - reader.base >= MAX_DEPTH) return false;
  if (isOpenRaw(value, reader.format)) return false;
  if (value instanceof Wrapper) return value.addWhole?.(reader, head, value.content) === true;
  if (reader.format.base64 && addBase64(reader, head, value)) return true;
  return isIterable && isTypedArray(value) && addNumbers(reader, head, value);
}

export const addBase64: AddWhole = ({ tokens }, head, value) => {
  // Unlike `isBinary`, this test runs no getter of the user's.
  const bytes = (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) && bytesOf(value);
  if (!bytes || trueLength(bytes) > tokens.room) return false;
  const count = countOf(bytes);
  if (!stillHolds(bytes, count)) return false;
  tokens.bytes.set(viewOf(bytes, 0, count), tokens.payload);
  tokens.addPayload(head | Token.Base64, count);
  return true;
};

function addNumbers({ tokens, format }: Reader, head: number, items: TypedArray): boolean {
  const type = tokenTypeOf(items);
  const isChecked = format.flags & Flag.Finite && type !== Token.Signed && type !== Token.Unsigned;
  // The buffer's margin has room for the brackets. A replacer must see each number.
  if (format.replacer || 8 * trueLength(items) > tokens.room) return false;
  const count = countOf(items);
  if (!stillHolds(items, count) || (isChecked && firstNonFinite(items) >= 0)) return false;
  tokens.add(head | Token.OpenArray);
  copyNumbers(tokens, type, viewOf(items, 0, count));
  if (count) tokens.addPayload(type, 8 * count);
  tokens.add(Token.CloseArray);
  return true;
}

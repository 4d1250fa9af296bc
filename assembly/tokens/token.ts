// The layout of a token, and the key table that tokens refer to.

import {
  KEY_OFFSET_SHIFT,
  KEY_SIZE_SHIFT,
  MAX_KEY_BYTES,
  TOKEN_HEADER_BYTES,
  TOKEN_TYPE_BITS,
  Token,
} from "../abi";
import { usesAbi, usesDates } from "../features";
import { isBetween } from "../range";

let keysAddress: usize = 0;
let keysBytes: u32 = 0;

export function setKeys(address: usize, size: u32): void {
  keysAddress = address;
  keysBytes = size;
}


@unmanaged
export class TokenHeader {
  head: u32;
  /** The size of the payload or, for some types, the value. */
  size: u32;


  @inline get type(): Token {
    return this.head & TOKEN_TYPE_BITS;
  }


  @inline has(mark: Token): bool {
    return (this.head & mark) != 0;
  }


  @inline get payload(): usize {
    return changetype<usize>(this) + TOKEN_HEADER_BYTES;
  }

  /** Whether the payload ends by `end`. */
  @inline fitsIn(end: usize): bool {
    return <usize>this.size <= end - this.payload;
  }

  /** The address of the next token, for a type that has a payload. */
  @inline get next(): usize {
    return this.payload + ((this.size + 7) & ~7);
  }

  /**
   * Whether this is empty raw text, which writes only the separator and key for the tree or piece
   * that follows.
   */
  @inline get isPlaceholder(): bool {
    return this.type == Token.Raw && !this.size;
  }

  /** The size of the token's key, or 0 if it has none. */
  @inline get keySize(): u32 {
    return (this.head >> KEY_SIZE_SHIFT) & 0xff;
  }


  @inline get key(): usize {
    return keysAddress + (this.head >> KEY_OFFSET_SHIFT);
  }


  @inline get isKeyInTable(): bool {
    const size = this.keySize;
    return size <= <u32>MAX_KEY_BYTES && (this.head >> KEY_OFFSET_SHIFT) + size <= keysBytes;
  }
}

// The groups of types. Each range has both its ends, so a new type is in no group until it is
// added.

/** Whether the payload is text, or bytes that become text. */
@inline
export function isText(type: Token): bool {
  return (
    isBetween(type, Token.Key, Token.Raw) ||
    type == Token.Digits ||
    (usesAbi && type == Token.Base64)
  );
}

/** Whether the payload is 8-byte values: floats, integers or dates. */
@inline
export function isNumbers(type: Token): bool {
  return isBetween(type, Token.Float, Token.Unsigned) || (usesDates && type == Token.Date);
}


@inline
export function isFloats(type: Token): bool {
  return isBetween(type, Token.Float, Token.Float32);
}

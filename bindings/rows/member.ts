// A member of a struct, or a column of a table, with its name in each form that a token may need.

import { Token } from "../../assembly/abi.js";
import type { Name } from "../reader/json-rules.js";
import { type TypedArray, tokenTypeOf, typedArrayClass } from "../reader/typed-arrays.js";
import type { Key } from "../wasm/keys.js";
import { UNIT_BYTES, encodeText, isWellFormed } from "../wasm/text.js";
import type { TokenBuffer } from "../wasm/token-buffer.js";
import { NO_KEY } from "./block.js";
import type { ByteCells } from "./byte-cells.js";
import type { CellReader } from "./cell-reader.js";
import { NonNullPath, mayHideNull } from "./nulls.js";
import type { Validity } from "./validity.js";
import type { PlainCells, Vector } from "./vector.js";

/** The kind of array that holds a member's cells. */
export const enum Holder {
  /** No array can be read as it is. */
  None,
  PlainArray,
  Float64,
  Float32,
  /** An Int32Array, unless it has dates. */
  Int32,
  BigInts,
  /** Any other typed array. */
  OtherNumbers,
  /** The buffers of `byteCells`. */
  Bytes,
}

const NO_CELLS: unknown[] = [];

export class Member {
  /** A name with a lone surrogate is no UTF-8, and is left to the option `loneSurrogates`. */
  readonly isWellFormed: boolean;
  #bytes: Uint8Array | undefined;

  // `prepare` sets the rest, for a row that goes into no block.

  /** The name's entry in the key table, and that entry's bits in a token's head. */
  key!: Key;
  head = 0;
  /** For a name that is not in the table: its own token, as 32-bit words. */
  keyWords: number[] | undefined = undefined;
  holder = Holder.None;
  cells: TypedArray | unknown[] = NO_CELLS;
  byteCells: ByteCells | undefined = undefined;
  /** The type of the token for a number in `cells`. */
  type = Token.Float;
  /** It is undefined if no cell is null. */
  validity: Validity | undefined = undefined;

  /** In a row that is an array, a member's name is its place, and it has no key. */
  constructor(
    readonly name: Name,
    readonly vector: Vector,
  ) {
    this.isWellFormed = typeof name === "number" || isWellFormed(name);
  }

  /** The name as UTF-8. */
  get bytes(): Uint8Array {
    const { name } = this;
    return (this.#bytes ??= typeof name === "number" ? NO_KEY : encoded(name));
  }

  /** `rows` is the number of the struct's cells. */
  prepare({ tokens, blocks }: CellReader, rows: number, omitsNull: boolean): void {
    const { name, vector } = this;
    const { keys } = tokens;
    this.key = typeof name === "number" ? keys.unlisted : keys.named(name);
    this.head = this.key.head;
    this.keyWords = this.head || typeof name === "number" ? undefined : keyWordsOf(name);
    this.validity = vector.validity.bitmap && vector.validity;
    this.holder = Holder.None;
    if (!this.isWellFormed || vector.length < rows) return;

    const plain = vector.plainCells?.();
    const { type, needsValues } = vector.layout;
    if (plain) {
      this.cells = plain.cells;
      this.holder = holderOf(plain);
      this.type = plain.hasDates ? Token.Date : tokenTypeOf(plain.cells as TypedArray);
    } else if (blocks && !needsValues && !(omitsNull && mayHideNull(type))) {
      this.byteCells = vector.byteCells?.();
      if (this.byteCells) this.holder = Holder.Bytes;
    }
  }

  /** Reads the member's cell in a row, with its key. */
  read(cells: CellReader, row: number, depth: number, omitsNull: boolean): void {
    const { reader, tokens } = cells;
    const { name, vector, key } = this;
    reader.trail.note(name, depth);
    if (omitsNull && cells.isNullAt(vector, row, depth)) return;
    const { size } = tokens;
    if (this.#addKey(tokens) && cells.addTokens(vector, row, key.head, depth)) return;
    tokens.size = size; // a value brings its own key, since it may turn out to have no JSON
    if (!omitsNull) return cells.readValue(vector, row, name, key, depth);
    new NonNullPath(reader, name, key, depth).read(
      undefined,
      cells.cellOf(vector, row, name, depth),
    );
  }

  /** Adds the name's own token if it has one. Returns false if the name cannot go ahead of its value. */
  #addKey(tokens: TokenBuffer): boolean {
    const { keyWords } = this;
    if (!keyWords) return true;
    const { words, size } = tokens;
    if (!this.isWellFormed || size + 4 * keyWords.length > tokens.limit) return false;
    for (let at = 0; at < keyWords.length; at++) words[(size >> 2) + at] = keyWords[at]!;
    tokens.size = size + 4 * keyWords.length;
    return true;
  }
}

function holderOf({ cells, hasDates }: PlainCells): Holder {
  const name = typedArrayClass(cells);
  if (!name) return Holder.PlainArray;
  if (name === "Float64Array") return Holder.Float64;
  if (name === "Float32Array") return Holder.Float32;
  if (name === "Int32Array" && !hasDates) return Holder.Int32;
  return name.startsWith("Big") ? Holder.BigInts : Holder.OtherNumbers;
}

/** Names are encoded in here, unless they are longer. */
const SCRATCH = /* @__PURE__ */ new Uint8Array(256);

function encoded(name: string): Uint8Array {
  const maxSize = UNIT_BYTES * name.length;
  const bytes = maxSize > SCRATCH.length ? new Uint8Array(maxSize) : SCRATCH;
  return bytes.slice(0, encodeText(bytes, 0, name));
}

function keyWordsOf(name: string): number[] {
  const bytes = encoded(name);
  const words = new Array<number>(2 + 2 * Math.ceil(bytes.length / 8)).fill(0);
  words[0] = Token.Key;
  words[1] = bytes.length;
  for (let at = 0; at < bytes.length; at++) words[2 + (at >> 2)]! |= bytes[at]! << (8 * (at & 3));
  return words;
}

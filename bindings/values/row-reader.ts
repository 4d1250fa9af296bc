// Reads the rows of `asRows` into tokens, with no records. If every column is a typed array, a block
// of each is copied into one `Rows` token, and the module loops over the rows. Otherwise each cell
// gets a token of its own.

import { Flag, ROWS_HEADER_BYTES, Token } from "../../assembly/abi.js";
import type { Key } from "../wasm/keys.js";
import type { Column } from "./columns.js";
import { readChild, readOther } from "./containers.js";
import { toJsonOf } from "./json-rules.js";
import { firstNonFinite } from "./parts.js";
import type { Reader } from "./reader.js";
import { type TypedArray, viewOf } from "./typed-arrays.js";
import { Wrapper, type Write } from "./wrapper.js";

/** The most columns of a block. Two rows of that many fit the smallest token buffer. */
const MAX_BLOCK_COLUMNS = 128;

/** A column, as one emit or build writes it. */
interface Field {
  readonly column: Column;
  readonly cells: TypedArray | unknown[];
  readonly key: Key;
  /** The head of the token for a typed array's cell, or 0 if each cell must be read as a value. */
  readonly head: number;
}

export class RowReader {
  readonly reader: Reader;
  /** The depth of a row. */
  readonly #depth: number;
  readonly #fields: Field[];
  #takesBlocks: boolean;

  constructor(reader: Reader, columns: Column[], depth: number) {
    const { keys } = reader.tokens;
    let key = keys.unlisted.beforeMembers;
    this.reader = reader;
    this.#depth = depth;
    this.#fields = inWrittenOrder(columns, reader).map((column) => {
      key = keys.after(key, column.name);
      const type = key.head ? typeOf(column, reader) : undefined;
      return { column, cells: column.cells, key, head: type ? key.head | type : 0 };
    });
    const { length } = this.#fields;
    this.#takesBlocks =
      reader.job.takesRows === true &&
      length > 0 &&
      length <= MAX_BLOCK_COLUMNS &&
      this.#fields.every(({ head }) => head);
    // This stands for every row, which lets the reader check the depth.
    reader.trail.note(0, depth);
    reader.enter({}, depth);
  }

  /**
   * Reads rows from `from` towards `end`, until the reader must stop, and returns how many. `index`
   * is the first one's number in a path.
   */
  readRows(from: number, end: number, index: number): number {
    const count = this.#takesBlocks ? this.#readBlock(from, end) : 0;
    if (this.#takesBlocks) return count;
    let row = from;
    do this.readRow(row, index + row - from);
    while (++row < end && this.reader.mayContinue(this.#depth - 1));
    return row - from;
  }

  readRow(row: number, index: number): void {
    this.reader.tokens.add(Token.OpenObject);
    this.#readCells(row, index, 0);
  }

  #readCells(row: number, index: number, next: number): void {
    const { reader } = this;
    const { tokens } = reader;
    const fields = this.#fields;
    for (; reader.mayContinue(this.#depth); next++) {
      if (next === fields.length) return tokens.add(Token.CloseObject);
      const field = fields[next]!;
      if (!this.#addPlainCell(field, row)) this.#readValue(field, row, index);
    }
    this.#pause(row, index, next);
  }

  /** A separate method, so that `#readCells` allocates no closure. */
  #pause(row: number, index: number, next: number): void {
    this.reader.resumeLater(this.#depth, () => this.#readCells(row, index, next));
  }

  /** The fast path for a cell. Returns false if the cell must be read as a value. */
  #addPlainCell({ column, cells, key, head }: Field, row: number): boolean {
    const { tokens } = this.reader;
    if (!head) {
      const isPlain = key.head !== 0 && !column.hasDates && column.type === undefined;
      return isPlain && tokens.addScalar(key.head, (cells as unknown[])[row]);
    }
    const number = (cells as TypedArray)[row];
    if (!Number.isFinite(number)) return false;
    tokens.addDouble(head, number as number);
    return true;
  }

  #readValue({ column, key }: Field, row: number, index: number): void {
    const { reader } = this;
    const { name } = column;
    const depth = this.#depth + 1;
    let value = valueWithPath(reader, column, row, index, this.#depth);
    if (column.type === Token.Float32 && Number.isFinite(value))
      value = new Wrapper(value, putFloat32);
    if (!key.head) readChild(reader, undefined, name, value, key, depth);
    else if (!reader.tokens.addScalar(key.head, value)) readOther(reader, value, name, key, depth);
  }

  /** Adds as many rows as fit as one token, and returns how many. */
  #readBlock(from: number, end: number): number {
    const { tokens, format } = this.reader;
    const fields = this.#fields;
    const headerBytes = ROWS_HEADER_BYTES + ((4 * fields.length + 7) & ~7);
    const rows = Math.min(
      end - from,
      Math.floor((tokens.room - headerBytes) / (8 * fields.length)),
    );
    if (rows < end - from) tokens.markFull();
    if (rows < 1) return 0;

    const { words, doubles, bigints, payload } = tokens;
    words[payload >> 2] = rows;
    words[(payload >> 2) + 1] = fields.length;
    for (let place = 0; place < fields.length; place++) {
      const { column, cells, head } = fields[place]!;
      const block = viewOf(cells as TypedArray, from, rows);
      const at = ((payload + headerBytes) >> 3) + place * rows;
      words[((payload + ROWS_HEADER_BYTES) >> 2) + place] = head;
      if (holdsBigInts(column)) bigints.set(block as BigInt64Array, at);
      else doubles.set(block as Float64Array, at);

      // A number that is refused needs its path, so the rest goes cell by cell.
      const mayBeRefused = format.flags & Flag.Finite && !column.hasDates && !holdsBigInts(column);
      if (mayBeRefused && firstNonFinite(block) >= 0) this.#takesBlocks = false;
    }
    if (this.#takesBlocks) tokens.addPayload(Token.Rows, headerBytes + 8 * rows * fields.length);
    return rows;
  }
}

/** Returns a cell's value. `index` and `depth` are its row's, for the path of any fault in it. */
export function valueWithPath(
  reader: Reader,
  column: Column,
  row: number,
  index: number,
  depth: number,
): unknown {
  reader.trail.note(index, depth);
  try {
    return column.valueAt(row);
  } catch (error) {
    reader.trail.note(column.name, depth + 1);
    throw reader.withPath(error, depth + 1);
  }
}

const putFloat32: Write = ({ reader, head }, number) =>
  reader.tokens.addDouble(head | Token.Float32, number as number);

function holdsBigInts({ type }: Column): boolean {
  return type === Token.Signed || type === Token.Unsigned;
}

/** Applies a list of keys and `sortKeys`, as `readRecord` does. */
function inWrittenOrder(columns: Column[], { format: { keyList, sortKeys } }: Reader): Column[] {
  const listed =
    keyList && [...keyList].flatMap((key) => columns.filter(({ name }) => name === key));
  const written = listed ?? [...columns];
  return sortKeys ? written.sort((a, b) => (a.name < b.name ? -1 : 1)) : written;
}

/** The type of the tokens that take a typed array's cells as they are, if there is one. */
function typeOf({ type, hasDates }: Column, reader: Reader): Token | undefined {
  if (type === undefined) return undefined;
  if (!hasDates) {
    // A program may give bigints a `toJSON`.
    const isPatched = type !== Token.Float && type !== Token.Float32 && toJsonOf(0n) !== undefined;
    return isPatched ? undefined : type;
  }
  const date = new Date(0);
  if (type === Token.Unsigned || reader.timeOf(date, date.toJSON) === undefined) return undefined;
  return type === Token.Signed ? Token.IntegerDate : Token.Date;
}

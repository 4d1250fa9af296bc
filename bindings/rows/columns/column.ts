// The columns of `asRows`: checks them, and reads their cells as a record would hold them.

import { Token } from "../../../assembly/abi.js";
import { FAR_TIME, isFarTime } from "../../checks.js";
import { JemiError, describe, wrongType } from "../../errors.js";
import { isThenable, tagOf, toLength } from "../../reader/json-rules.js";
import {
  type TypedArray,
  countOf,
  isTypedArray,
  stillHolds,
  tokenTypeOf,
} from "../../reader/typed-arrays.js";

export class Column {
  /** The type of the tokens for a typed array's values. It is undefined for a plain array. */
  readonly type: Token | undefined;
  readonly length: number;

  constructor(
    readonly name: string,
    readonly cells: TypedArray | unknown[],
    readonly hasDates: boolean,
  ) {
    if (isTypedArray(cells)) {
      this.type = tokenTypeOf(cells);
      this.length = countOf(cells);
    } else if (Array.isArray(cells)) {
      this.length = toLength(cells.length);
    } else {
      throw wrongType(`an array or a typed array for the column \`${name}\``, cells);
    }
    this.checkLength();
  }

  get hasBigInts(): boolean {
    return this.type === Token.Signed || this.type === Token.Unsigned;
  }

  /** Throws if the column has been detached, or has lost cells. */
  checkLength(): void {
    const { cells, length, name } = this;
    if (Array.isArray(cells)) {
      if (toLength(cells.length) < length)
        throw new JemiError("DOCUMENT_CHANGED", `The column \`${name}\` was cut short`);
    } else if (!stillHolds(cells, length)) {
      throw new JemiError("WRONG_TYPE", `The column \`${name}\` was detached or cut short`);
    }
  }

  /** The value that the row's record has. */
  valueAt(row: number): unknown {
    const cell = this.cells[row];
    if (cell === undefined) this.checkLength();
    return this.hasDates ? this.#dateOf(cell) : cell;
  }

  #dateOf(cell: unknown): unknown {
    if (typeof cell === "number" || typeof cell === "bigint") {
      if (!isFarTime(Number(cell))) return new Date(Number(cell));
      throw new JemiError("OUT_OF_RANGE", `A time in the column \`${this.name}\` ${FAR_TIME}`);
    }
    if (cell === null || cell === undefined || tagOf(cell) === "[object Date]") return cell;
    throw new JemiError(
      "WRONG_TYPE",
      `The column \`${this.name}\` is in \`dates\`, but has ${describe(cell)} for milliseconds`,
    );
  }
}

/** Returns the columns of a record, and throws unless they make a table. */
export function columnsOf(record: unknown, dates: ReadonlySet<string>): Column[] {
  const isRecord =
    tagOf(record) === "[object Object]" &&
    !(Symbol.iterator in (record as object)) &&
    !isThenable(record as object);
  if (!isRecord) throw wrongType("a record of columns", record);

  const columns = Object.entries(record as object).map(
    ([name, cells]) => new Column(name, cells as unknown[], dates.has(name)),
  );
  const [first] = columns;
  const uneven = columns.find(({ length }) => length !== first!.length);
  if (uneven) {
    const lengths = [uneven, first!].map(({ name, length }) => `\`${name}\` has ${length}`);
    const message = `Columns must have one length, but ${lengths.join(" cells and ")}`;
    throw new JemiError("OUT_OF_RANGE", message);
  }
  const names = new Set(columns.map(({ name }) => name));
  const unknown = [...dates].find((date) => !names.has(date));
  if (unknown === undefined) return columns;
  throw new JemiError("WRONG_TYPE", `\`dates\` names \`${unknown}\`, which is no column`);
}

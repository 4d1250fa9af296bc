// Writes the rows of a table as lines, a block ahead of `batches`. It has an emit of its own, so a row
// that has been written is not yet taken, and needs no fate.

import { Flag, Token } from "../../assembly/abi.js";
import { Emit } from "../emit/emit.js";
import { Queue } from "../emit/queue.js";
import { sharedCore } from "../emit/shared.js";
import { ignore } from "../reader/closing.js";
import type { Format } from "../reader/format.js";
import { readSource } from "../sources/source-frame.js";
import type { RowRun } from "../sources/source.js";
import type { Bytes } from "../types/output.js";
import { SlowPath } from "../values/slow-path.js";

export class RowLines {
  /** The fault of the row after the last whole line. */
  failure: { error: unknown } | undefined;
  readonly #emit = new Emit(sharedCore());
  readonly #output = new Queue();
  /** The sizes of the whole lines in the output. Those before `#first` have been taken. */
  #sizes: number[] = [];
  #first = 0;
  /** The bytes in the output after the last whole line. */
  #unfinished = 0;

  /** `row` is the next to be taken, and `index` is its number in a path. */
  constructor(
    readonly run: RowRun,
    public row: number,
    index: number,
    format: Format,
  ) {
    const { reader } = this.#emit;
    this.#emit.start({ ...format, flags: format.flags | Flag.Lines });
    readSource(new SlowPath(reader, "", reader.tokens.keys.unlisted, 0), run.from(row), {
      count: index,
      opening: Token.OpenArray,
      takesTokens: true,
      take: ignore,
      finish: () => reader.tokens.add(Token.CloseArray),
    });
  }

  get isOver(): boolean {
    return this.#emit.isOver && this.#first === this.#sizes.length && !this.failure;
  }

  /**
   * Writes until there is a line or a failure. A row is given up once it has passed `maxBytes`, and
   * its beginning then stands for its line, since that can come out in no batch either.
   */
  fill(maxBytes: number): void {
    if (this.#first < this.#sizes.length) return;
    [this.#sizes, this.#first] = [[], 0];
    while (!this.#sizes.length && !this.#emit.isOver) {
      if (this.#unfinished <= maxBytes) this.#write();
      else this.#giveUpRow();
    }
  }

  /** Takes the next line, and returns its size, or 0 if none is written. `takeBytes` has its bytes. */
  takeSize(): number {
    if (this.#first === this.#sizes.length) return 0;
    this.row++;
    return this.#sizes[this.#first++]!;
  }

  takeBytes(size: number): Bytes {
    return this.#output.take(size, Infinity)!;
  }

  close(): void {
    this.#emit.close();
  }

  #write(): void {
    const emit = this.#emit;
    try {
      this.#addChunk(emit.write());
    } catch (error) {
      for (let size; (size = emit.flushAfterFailure());) this.#addChunk(size);
      this.failure = { error };
      emit.close(error);
    }
  }

  #giveUpRow(): void {
    this.#sizes.push(this.#unfinished);
    this.close();
  }

  #addChunk(size: number): void {
    if (!size) return;
    const { wasm, output } = this.#emit.core;
    let start = -this.#unfinished;
    for (let end = 0; (end = wasm.line_end(end) + 1) <= size; start = end)
      this.#sizes.push(end - start);
    this.#unfinished = size - start;
    this.#output.add(output.view(size));
  }
}

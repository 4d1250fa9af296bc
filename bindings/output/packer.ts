// Packs a source's items into batches. The emit writes them as lines, whose ends the module can find,
// and those wait in a queue until they fill a batch.

import { Flag, Token } from "../../assembly/abi.js";
import { JemiError } from "../errors.js";
import type { Bytes } from "../types/output.js";
import { Place } from "../values/any-value.js";
import { readChild } from "../values/containers.js";
import type { Format } from "../values/format.js";
import type { Reader } from "../values/reader.js";
import { openSource } from "../values/source-frame.js";
import type { Closing, Source } from "../values/source.js";
import { ESCAPED_BYTES, unitsOf } from "../wasm/text.js";
import { Emit } from "./emit.js";
import { Queue } from "./queue.js";
import { sharedCore } from "./shared.js";

export interface Packing {
  readonly format: Format;
  readonly maxItems: number;
  /** For the lines of one batch. In an array each line's end becomes a comma or the closing bracket. */
  readonly room: number;
  /** What comes before the array and after it. Lines have no array. */
  readonly wrapping: [Bytes, Bytes] | undefined;
}

const [COMMA, OPEN_ARRAY, CLOSE_ARRAY] = [0x2c, 0x5b, 0x5d];

/** The most bytes of output for a byte of tokens: one of 8 bytes may be a key of 48 and a number. */
const MOST_GROWTH = 9;

export class Packer extends Queue {
  readonly #emit: Emit;
  readonly #source: Source;
  readonly #packing: Packing;
  readonly #growth: number;
  /** Where each whole line ends, counted as `added` is. The first `#packed` have gone out. */
  #ends: number[] = [];
  #packed = 0;
  /** How many items the source has given, and how many have gone out. */
  #taken = 0;
  #given = 0;
  /** It waits behind the items that came before it. */
  #failure: { error: unknown } | undefined;
  /** The sources that are closing because of a failure. */
  aborted: Closing | undefined;

  /** With `wake` it can wait. That is called when the source has answered. */
  constructor(source: Source, packing: Packing, wake?: () => void) {
    super();
    const { format } = packing;
    this.#source = source;
    this.#packing = packing;
    this.#growth = MOST_GROWTH * (format.flags & (Flag.Ascii | Flag.Html) ? ESCAPED_BYTES : 1);
    this.#emit = new Emit(sharedCore(), this, wake);
    this.#emit.isEager = true;
    this.#emit.start({ ...format, flags: format.flags | Flag.Lines });
    this.#open(this.#emit.reader);
  }

  /**
   * A source that may have no end is asked for no more while what it has given might fill the
   * batch. So it is read at most one item ahead, and a full batch never waits for a quiet source.
   */
  override get isFull(): boolean {
    const { size, text } = this.#emit.reader.batch;
    if (!size || this.#source.isFinite) return false;
    const most = this.size + this.#growth * size + ESCAPED_BYTES * unitsOf(text);
    return most > this.#packing.room || this.#taken - this.#given >= this.#packing.maxItems;
  }

  /** Reads until a batch is full, the items have ended, or the source must be awaited. Returns false for the last. */
  fill(): boolean {
    const emit = this.#emit;
    this.pauses++;
    try {
      while (!this.#isReady && !emit.reader.isWaiting) this.#addChunk(emit.write());
    } catch (error) {
      this.#failure = { error };
      try {
        for (let size; (size = emit.salvage());) this.#addChunk(size);
      } finally {
        this.abort(error);
      }
    }
    return this.#isReady;
  }

  /** Call once `fill` has returned true. There is no batch at the end. */
  pack(): { bytes: Bytes; count: number } | undefined {
    const { room, maxItems } = this.#packing;
    const start = this.added - this.size;
    let count = 0;
    while (count < maxItems && this.#ends[this.#packed + count]! - start <= room) count++;
    if (count) return { bytes: this.#takeLines(start, count), count };
    if (this.size > room) {
      const path = `$[${this.#given}]`;
      throw new JemiError(
        "BUFFER_TOO_SMALL",
        `An item does not fit a batch alone: raise \`maxBytes\` (at ${path})`,
        { path },
      );
    }
    if (this.#failure) throw this.#failure.error;
    return undefined;
  }

  abort(error: unknown): void {
    this.aborted ??= this.#emit.close(error);
  }

  close(): Closing | undefined {
    return this.#emit.close();
  }

  get #isReady(): boolean {
    const { room, maxItems } = this.#packing;
    return this.#emit.isOver || this.size > room || this.#ends.length - this.#packed >= maxItems;
  }

  #open(reader: Reader): void {
    const source = this.#source;
    const key = reader.batch.keys.unlisted;
    const take = (item: unknown, index: number): void => {
      this.#taken++;
      readChild(reader, source, index, item, key, 1);
    };
    const finish = (): void => reader.batch.add(Token.CloseArray);
    openSource(new Place(reader, "", key, 0), source, { opening: Token.OpenArray, take, finish });
  }

  #addChunk(size: number): void {
    if (!size) return;
    const { wasm, output } = this.#emit.core;
    if (this.#packed) this.#ends = this.#ends.slice(this.#packed);
    this.#packed = 0;
    for (let end = 0; (end = wasm.line_end(end) + 1) <= size;) this.#ends.push(this.added + end);
    this.add(output.of(size));
  }

  #takeLines(start: number, count: number): Bytes {
    const ends = this.#ends.slice(this.#packed, (this.#packed += count));
    const lines = this.take(ends.at(-1)! - start)!;
    this.#given += count;
    if (!this.#packing.wrapping) return lines.slice();
    const [before, after] = this.#packing.wrapping;
    const bytes = new Uint8Array(before.length + 1 + lines.length + after.length);
    bytes.set(before);
    bytes[before.length] = OPEN_ARRAY;
    bytes.set(lines, before.length + 1);
    for (const end of ends) bytes[before.length + end - start] = COMMA;
    bytes[before.length + lines.length] = CLOSE_ARRAY;
    bytes.set(after, before.length + lines.length + 1);
    return bytes;
  }
}

// Drives the module's emitter for one emit. The module has only one emitter, so between any two
// calls another emit may take it over, and this emit's state is then saved here. A driver holds
// none of the user's values, so the pool keeps nothing alive for an abandoned emit.

import { EMITTER_BYTES, Gauge, OUTPUT, REGION } from "../../assembly/abi.js";
import type { Core } from "./core.js";
import type { TokenBuffer } from "./token-buffer.js";

const NOTHING = new Uint8Array();

/**
 * Each method that writes returns the module's answer: a chunk's size, `Status.Waiting`, or a
 * failure.
 */
export class WasmDriver {
  readonly #core: Core;
  #state: Uint8Array | undefined;
  /** The size of the chunk that was taken last, or 0 once the module has been called again. */
  #takenBytes = 0;
  /** The saved output that ran past the end of that chunk. */
  #overflow = NOTHING;
  /** The saved beginning of an unfinished chunk, which other emits overwrite in the module. */
  #nextChunk = NOTHING;
  #nextChunkBytes = 0;
  /** `Input.writes` when the tokens were loaded; see there. */
  #loadedAt = 0;

  constructor(core: Core) {
    this.#core = core;
  }

  /**
   * Starts to emit a tree, without allocating a driver. A size below `bufferBytes` is the whole
   * output.
   */
  static begin(core: Core, tree: number, flags: number, indent: string): number {
    if (core.activeDriver) core.activeDriver.#saveState();
    return core.wasm.emit(tree, flags, indent ? core.input.write(indent) : 0);
  }

  /** Like `begin`, for a document that is all in one token buffer. */
  static beginTokens(core: Core, tokens: TokenBuffer, flags: number, indent: string): number {
    const { wasm, input } = core;
    if (core.activeDriver) core.activeDriver.#saveState();
    wasm.emit_open(flags, indent ? input.write(indent) : 0);
    return wasm.emit_batch(input.address, tokens.size, input.load(tokens), 0, 0, 1);
  }

  /** Starts a document that has no tree at its root. */
  open(flags: number, indent: string): void {
    const { wasm, input } = this.#claim();
    wasm.emit_open(flags, indent ? input.write(indent) : 0);
  }

  /**
   * Writes the tokens and then, unless `tree` is 0, that tree: all of it, or what follows its lazy
   * node `after`.
   */
  send(tokens: TokenBuffer, tree: number, after: number, flush: boolean): number {
    const { wasm, input } = this.#claim();
    const textBytes = input.load(tokens);
    this.#loadedAt = input.writes;
    return wasm.emit_batch(input.address, tokens.size, textBytes, tree, after, flush ? 1 : 0);
  }

  /** Continues after a full chunk. `tokens` is the buffer that was sent last. */
  next(tokens: TokenBuffer): number {
    return this.#resume(tokens).wasm.emit_next();
  }

  /** Like `next`, but abandons the tree and any failure, so the document ends with the tokens. */
  stop(tokens: TokenBuffer): number {
    return this.#resume(tokens).wasm.emit_stop();
  }

  /** Returns the handle of the lazy node at which the module waits, or 0. */
  awaitedLazy(): number {
    return this.#claim().wasm.gauge(Gauge.Lazy);
  }

  /**
   * With `Flag.Lines`: how many bytes of all the output so far belong to an item that has not
   * ended.
   */
  unfinishedBytes(): number {
    return this.#claim().wasm.unfinished_bytes();
  }

  /**
   * Completes the module's chunk in the output buffer, by restoring its beginning if that was
   * saved.
   */
  take(size: number): void {
    const { bytes } = this.#claim();
    if (this.#nextChunkBytes) bytes.set(this.#nextChunk.subarray(0, this.#nextChunkBytes), OUTPUT);
    this.#nextChunkBytes = 0;
    this.#takenBytes = size;
  }

  /** Ends the emit, so that the driver can be reused for another document. */
  release(): void {
    if (this.#core.activeDriver === this) this.#core.activeDriver = undefined;
    this.#state = undefined;
    this.#nextChunk = this.#overflow = NOTHING;
    this.#takenBytes = 0;
  }

  #resume(tokens: TokenBuffer): Core {
    const { input } = this.#core;
    if (tokens.size && this.#loadedAt !== input.writes) input.load(tokens);
    this.#loadedAt = input.writes;
    return this.#claim();
  }

  #claim(): Core {
    const core = this.#core;
    if (core.activeDriver !== this) this.#restoreState();
    this.#takenBytes = 0;
    return core;
  }

  #restoreState(): void {
    const core = this.#core;
    if (core.activeDriver) core.activeDriver.#saveState();
    if (this.#state) core.bytes.set(this.#state, REGION);
    if (this.#takenBytes) core.bytes.set(this.#overflow, OUTPUT + this.#takenBytes);
    core.activeDriver = this;
  }

  /**
   * Saves the emit's state. Only output written since the last save is copied, so taking turns
   * costs the same for any buffer size.
   */
  #saveState(): void {
    const { bytes, wasm } = this.#core;
    const end = wasm.gauge(Gauge.EmitEnd);
    (this.#state ??= new Uint8Array(EMITTER_BYTES)).set(bytes.subarray(REGION, OUTPUT));
    if (this.#takenBytes) {
      this.#overflow = bytes.slice(OUTPUT + this.#takenBytes, end);
    } else {
      const size = end - OUTPUT;
      if (size > this.#nextChunk.length) {
        const larger = new Uint8Array(Math.max(size, 2 * this.#nextChunk.length));
        larger.set(this.#nextChunk);
        this.#nextChunk = larger;
      }
      this.#nextChunk.set(bytes.subarray(OUTPUT + this.#nextChunkBytes, end), this.#nextChunkBytes);
      this.#nextChunkBytes = size;
    }
    this.#core.activeDriver = undefined;
  }
}

// The body of an HTTP response, for `toResponse` and `writeResponse`. Both wait for the first
// output, so that an early failure can still become an error status.

import { Flag } from "../../assembly/abi.js";
import { formatOf, nodeFormatOf } from "../emit/options.js";
import { sharedCore } from "../emit/shared.js";
import { nextTurn } from "../emit/turn.js";
import type { Bytes, StringifyOptions } from "../types/output.js";
import { NodeBase } from "../wasm/node-base.js";
import { treeDocument, valueDocument } from "./pausable.js";
import { StreamOutput } from "./stream.js";

/** The headers that frame a body. Those that the caller has set describe some other body. */
export const FRAMING_HEADERS = ["content-length", "transfer-encoding"];

/** The headers of one connection, by RFC 9110, 7.6.1. `connection` may name more. */
export const HOP_BY_HOP_HEADERS = ["connection", "keep-alive", "proxy-connection", "te", "upgrade"];

export class ResponseBody extends StreamOutput {
  readonly contentType: string;
  #owesBrokenLine: boolean;
  #settle: ((value?: unknown) => void) | undefined;
  /**
   * True until the first output is ready, or its final turn of the event loop has been requested.
   */
  #mayWait = true;

  constructor(value: unknown, options: StringifyOptions | undefined) {
    const isNode = value instanceof NodeBase;
    const format = isNode ? nodeFormatOf(options) : formatOf(options);
    super(isNode ? treeDocument(value, format) : valueDocument(sharedCore(), value, format));
    this.#owesBrokenLine = (format.flags & Flag.Lines) !== 0;
    this.contentType = format.flags & Flag.Lines ? "application/x-ndjson" : "application/json";
  }

  /**
   * Returns, once, the last bytes of a body of lines that has failed. Whole lines would look complete
   * where the transport hides the cut, as HTTP/1.0 does. No JSON ends in an opening brace.
   */
  takeBrokenLine(): Bytes | undefined {
    if (!this.#owesBrokenLine) return undefined;
    this.#owesBrokenLine = false;
    return Uint8Array.of("{".charCodeAt(0));
  }

  /**
   * Reads until the emit has ended or a chunk is full. An async source gets one turn after its
   * first item.
   */
  open(): Promise<unknown> {
    return new Promise((settle) => {
      this.#settle = settle;
      this.advance();
    });
  }

  /** Whether the emit has failed before its first output. Ask once it has been opened. */
  get hasFailedEarly(): boolean {
    return this.pausable.failure !== undefined && !this.pausable.emit.reader.hasAsyncItem;
  }

  override advance(): void {
    super.advance();
    const { isWaiting, emit } = this.pausable;
    const { hasAsyncItem } = emit.reader;
    if (!isWaiting) this.#settle?.();
    else if (hasAsyncItem && this.#mayWait) nextTurn().then(this.#settle);
    this.#mayWait &&= isWaiting && !hasAsyncItem;
  }

  /**
   * Closes the sources, and ends any wait. The body then fails, since a client would take one that
   * just ended for complete.
   */
  abort(error: unknown): void {
    this.pausable.failure = { error, closing: this.pausable.cancel(error) };
    this.advance();
  }
}

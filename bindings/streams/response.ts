// `toResponse`: output as a web Response. It waits for the first output, so that an early failure
// can still become an error status.

import { Flag } from "../../assembly/abi.js";
import { formatOf } from "../emit/options.js";
import { sharedCore } from "../emit/shared.js";
import type { Bytes, StringifyOptions } from "../types/output.js";
import type { Format } from "../values/format.js";
import { valueDocument } from "./pausable.js";
import { StreamSource } from "./stream.js";
import { nextTurn } from "./turn.js";

/**
 * A plain value of any size as a web `Response`. It rejects if the value fails before its first
 * chunk is full or an async source has given a whole item, so that a server can still answer 500.
 * A `signal` closes the sources, for a server that does not cancel the body when its client leaves.
 *
 * @example
 * app.get("/users", () => toResponse({ users: cursor }));
 */
export async function toResponse(
  value: unknown,
  options?: StringifyOptions,
  init?: ResponseInit & { signal?: AbortSignal | undefined },
): Promise<Response> {
  const format = formatOf(options);
  const source = new ResponseSource(valueDocument(sharedCore(), value, format));
  const { pausable } = source;
  try {
    // `init` may be another Response, whose members are inherited.
    const { status, statusText, signal } = init ?? {};
    const headers = headersFor(format, init);

    await source.open(signal);
    signal?.throwIfAborted();
    if (pausable.failure && !pausable.emit.reader.hasAsyncItem) await source.fail();
    const whole = pausable.takeWhole();
    if (whole) headers.set("content-length", `${whole.length}`);
    const body = whole ?? source.toStream();
    return new Response(body, { ...init, status, statusText, headers } as ResponseInit);
  } catch (error) {
    pausable.cancel(error);
    throw error;
  } finally {
    source.stopListeningIfOver();
  }
}

/** The headers of `init`, without those that describe some other body. */
function headersFor(format: Format, init: ResponseInit | undefined): Headers {
  const headers = new Headers(init?.headers);
  headers.delete("content-length");
  headers.delete("transfer-encoding");
  // Keep the header if the caller chose it in a plain object. It tells workerd to compress, for
  // example.
  if (isResponse(init)) headers.delete("content-encoding");
  const type = format.flags & Flag.Lines ? "x-ndjson" : "json";
  if (!headers.has("content-type")) headers.set("content-type", `application/${type}`);
  return headers;
}

/**
 * `instanceof` would not do: servers such as Hono's replace the global class, while `fetch` keeps
 * the old one.
 */
function isResponse(init: unknown): boolean {
  return "bodyUsed" in Object(init);
}

class ResponseSource extends StreamSource {
  #signal: AbortSignal | undefined;
  #settle!: (value?: unknown) => void;
  /** True until the Response is ready, or its final turn of the event loop has been requested. */
  #mayWait = true;

  /**
   * Reads until the emit has ended or a chunk is full. An async source gets one turn after its
   * first item.
   */
  open(signal: AbortSignal | undefined): Promise<unknown> {
    signal?.throwIfAborted();
    signal?.addEventListener("abort", this);
    this.#signal = signal;
    return new Promise((settle) => {
      this.#settle = settle;
      this.advance();
    });
  }

  override advance(): void {
    super.advance();
    const { isWaiting, emit } = this.pausable;
    const { hasAsyncItem } = emit.reader;
    if (!isWaiting) this.#settle();
    else if (hasAsyncItem && this.#mayWait) nextTurn().then(this.#settle);
    this.#mayWait &&= isWaiting && !hasAsyncItem;
  }

  /**
   * Handles the signal. The body must fail, since a client would take one that just ended for
   * complete.
   */
  handleEvent(): void {
    const error: unknown = this.#signal!.reason;
    this.pausable.failure = { error, closing: this.pausable.cancel(error) };
    this.advance();
  }

  override pull(controller: ReadableStreamDefaultController<Bytes>): Promise<void> {
    return super.pull(controller).finally(() => this.stopListeningIfOver());
  }

  override cancel(reason: unknown): Promise<void> {
    return super.cancel(reason).finally(() => this.stopListeningIfOver());
  }

  /** Removes the listener once the emit has ended, since one signal may outlive many responses. */
  stopListeningIfOver(): void {
    if (this.pausable.emit.isOver) this.#signal?.removeEventListener("abort", this);
  }
}

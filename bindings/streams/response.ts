// `toResponse`: output as a web Response.

import { checkSignal } from "../checks.js";
import { nextTurn } from "../emit/turn.js";
import type { Bytes, StringifyOptions } from "../types/output.js";
import { FRAMING_HEADERS, HOP_BY_HOP_HEADERS, ResponseBody } from "./response-body.js";

/** The headers that say how an upstream's own body was encoded, or what its hash is. */
const CONTENT_HEADERS = [
  "content-encoding",
  "content-digest",
  "repr-digest",
  "digest",
  "content-md5",
];

/**
 * A plain value or a node of any size as a web `Response`. It rejects if the value fails before its
 * first chunk is full or an async source has given a whole item, so that a server can still answer
 * 500. A `signal` closes the sources, for a server that does not cancel the body when its client
 * leaves.
 *
 * @example
 * app.get("/users", () => toResponse({ users: deferred(query) }));
 */
export async function toResponse(
  value: unknown,
  options?: StringifyOptions,
  init?: ResponseInit & { signal?: AbortSignal | undefined },
): Promise<Response> {
  const body = new SignalledBody(value, options);
  const { pausable } = body;
  try {
    // `init` may be another Response, whose members are inherited.
    const { status, statusText, signal } = init ?? {};
    checkSignal(signal ?? undefined);
    const headers = headersFor(body.contentType, init);

    body.listenTo(signal);
    await body.open();
    if (signal?.aborted) throw signal.reason;
    if (body.hasFailedEarly) await body.fail();
    const whole = pausable.takeWhole();
    if (whole) headers.set("content-length", `${whole.length}`);
    const content = whole ?? body.toStream();
    return new Response(content, { ...init, status, statusText, headers } as ResponseInit);
  } catch (error) {
    pausable.cancel(error);
    throw error;
  } finally {
    body.stopListeningIfOver();
  }
}

/** The headers of `init`, without those that describe some other body. */
function headersFor(contentType: string, init: ResponseInit | undefined): Headers {
  const headers = new Headers(init?.headers);
  // A Response has no trailers, and Node throws if they are announced beside a length.
  for (const name of [...FRAMING_HEADERS, "trailer"]) headers.delete(name);
  // In a plain object these headers are the caller's choice. `content-encoding` tells workerd to
  // compress, for example.
  if (isResponse(init)) dropUpstreamHeaders(headers);
  if (!headers.has("content-type")) headers.set("content-type", contentType);
  return headers;
}

/** Drops the headers that hold only for the upstream server's connection and body. */
function dropUpstreamHeaders(headers: Headers): void {
  const named = (headers.get("connection") ?? "").toLowerCase().split(/\s*,\s*/);
  const dropped = [...CONTENT_HEADERS, ...HOP_BY_HOP_HEADERS, ...named];
  // `delete` would throw for a malformed name, so only those that are present are passed to it.
  for (const name of [...headers.keys()]) if (dropped.includes(name)) headers.delete(name);
}

/**
 * `instanceof` would not do: servers such as Hono's replace the global class, while `fetch` keeps
 * the old one.
 */
function isResponse(init: unknown): boolean {
  return "bodyUsed" in Object(init);
}

/** A body that a signal can abort. */
class SignalledBody extends ResponseBody {
  #signal: AbortSignal | undefined;

  listenTo(signal: AbortSignal | undefined): void {
    if (signal?.aborted) throw signal.reason;
    signal?.addEventListener("abort", this);
    this.#signal = signal;
  }

  handleEvent(): void {
    this.abort(this.#signal!.reason);
  }

  override async read(): Promise<Bytes | undefined> {
    try {
      return await super.read();
    } catch (error) {
      const brokenLine = this.takeBrokenLine();
      if (brokenLine) return brokenLine;
      await nextTurn(); // a server that hears of the failure drops what it has not sent yet
      throw error;
    } finally {
      this.stopListeningIfOver();
    }
  }

  override cancel(reason: unknown): Promise<void> {
    return super.cancel(reason).finally(() => this.stopListeningIfOver());
  }

  /** Removes the listener once the emit has ended, since one signal may outlive many responses. */
  stopListeningIfOver(): void {
    if (this.pausable.emit.isOver) this.#signal?.removeEventListener("abort", this);
  }
}

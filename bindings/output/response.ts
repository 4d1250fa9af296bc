// Output as a web Response, which is not given before it is likely to succeed.

import { Flag } from "../../assembly/abi.js";
import type { StringifyOptions } from "../types/output.js";
import { nextTurn } from "./event-loop.js";
import { formatOf } from "./options.js";
import { valueDocument } from "./pausable.js";
import { sharedCore } from "./shared.js";
import { StreamSource } from "./stream.js";

/**
 * A plain value of any size as a web `Response`. It rejects if the value fails before its first
 * chunk is full or an async source has given an item, so that a server can still answer 500.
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
  const source = new StreamSource(valueDocument(sharedCore(), value, format));
  const { emit } = source;
  try {
    // `init` may be another Response, whose members are inherited.
    const { status, statusText, headers: given, signal } = init ?? {};
    const headers = new Headers(given);
    const type = format.flags & Flag.Lines ? "x-ndjson" : "json";
    if (!headers.has("content-type")) headers.set("content-type", `application/${type}`);

    await opening(source, signal);
    if (emit.failure && !emit.hasAsyncItem) await source.fail();
    const whole = emit.takeWhole();
    if (whole) headers.set("content-length", `${whole.length}`);
    const body = whole ?? abortable(source.toStream(), signal);
    return new Response(body, { ...init, status, statusText, headers } as ResponseInit);
  } catch (error) {
    emit.cancel(error);
    throw error;
  }
}

/** After its first item a source has one turn more, in which a short one ends. */
async function opening(source: StreamSource, signal: AbortSignal | undefined): Promise<void> {
  const { emit } = source;
  let settle!: () => void;
  const settled = new Promise<void>((resolve) => (settle = (): void => resolve()));
  let turn: Promise<void> | undefined;
  signal?.throwIfAborted();
  signal?.addEventListener("abort", settle);
  source.onAdvance = (): void => {
    if (!emit.isWaiting) settle();
    else if (emit.hasAsyncItem) turn ??= nextTurn().then(settle);
  };
  source.advance();
  await settled;
  source.onAdvance = undefined;
  signal?.removeEventListener("abort", settle);
  signal?.throwIfAborted();
}

function abortable(body: ReadableStream, signal: AbortSignal | undefined): ReadableStream {
  return signal ? body.pipeThrough(new TransformStream(), { signal }) : body;
}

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
 *
 * @example
 * app.get("/users", () => toResponse({ users: cursor }));
 */
export async function toResponse(
  value: unknown,
  options?: StringifyOptions,
  init?: ResponseInit,
): Promise<Response> {
  const format = formatOf(options);
  const source = new StreamSource(valueDocument(sharedCore(), value, format));
  const { emit } = source;
  await opening(source);
  try {
    if (emit.failure && !emit.hasAsyncItem) await source.fail();
    const whole = emit.takeWhole();
    const response = new Response(whole ?? source.toStream(), init);
    const { headers } = response;
    const type = format.flags & Flag.Lines ? "x-ndjson" : "json";
    if (!headers.has("content-type")) headers.set("content-type", `application/${type}`);
    if (whole) headers.set("content-length", `${whole.length}`);
    return response;
  } catch (error) {
    emit.cancel(error);
    throw error;
  }
}

/** After its first item a source has one turn more, in which a short one ends. */
function opening(source: StreamSource): Promise<unknown> {
  const { emit } = source;
  return new Promise((settle) => {
    let turn: Promise<void> | undefined;
    source.onAdvance = (): void => {
      if (!emit.isWaiting) settle(null);
      else if (emit.hasAsyncItem) turn ??= nextTurn().then(settle);
    };
    source.advance();
  }).finally(() => (source.onAdvance = undefined));
}

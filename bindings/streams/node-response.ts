// `writeResponse`: output into the response of a Node server.

import { nextTurn } from "../emit/turn.js";
import { JemiError, wrongType } from "../errors.js";
import { hasMethod } from "../reader/json-rules.js";
import type { StringifyOptions } from "../types/output.js";
import { FRAMING_HEADERS, HOP_BY_HOP_HEADERS, ResponseBody } from "./response-body.js";

interface Emitter {
  readonly destroyed?: boolean;
  on(event: string, listener: () => void): unknown;
  removeListener(event: string, listener: () => void): unknown;
}

interface NodeSocket {
  readonly writableLength: number;
  write(text: string, onSent: () => void): unknown;
  resetAndDestroy(): unknown;
}

interface NodeRequest {
  readonly method?: string | undefined;
  readonly httpVersion?: string;
  readonly socket?: Emitter | null;
}

/** The members that are used of a response of `node:http` or `node:http2`. */
interface NodeResponse extends Emitter {
  readonly statusCode: number;
  readonly headersSent: boolean;
  readonly writableEnded: boolean;
  readonly socket?: object | null | undefined;
  readonly req?: NodeRequest;
  /** The stream of an HTTP/2 response. */
  readonly stream?: Emitter & { readonly aborted: boolean };
  hasHeader(name: string): boolean;
  setHeader(name: string, value: string): unknown;
  removeHeader(name: string): unknown;
  flushHeaders?(): unknown;
  write(chunk: Uint8Array): boolean;
  end(): unknown;
  destroy(error?: Error): unknown;
  /** Compression middleware adds this method, which sends the output that it has held back. */
  flush?(): unknown;
}

const STATUSES_WITHOUT_BODY = [204, 205, 304];

/**
 * Writes a plain value or a node of any size as the body of a Node server's response, and ends it.
 * A failure before the first output rejects with nothing sent, so that the server can still answer
 * 500. A later one, or one after `writeHead`, cuts the connection and rejects too. If the client hangs up, the sources are
 * closed and the promise resolves.
 *
 * @example
 * app.get("/users", (request, response, next) => {
 *   writeResponse(response, { users: deferred(query) }).catch(next);
 * });
 */
export async function writeResponse(
  response: NodeResponse,
  value: unknown,
  options?: StringifyOptions,
): Promise<void> {
  if (!["setHeader", "write", "end", "on"].every((name) => hasMethod(response, name)))
    throw wrongType("the response of a node:http or node:http2 server", response);
  await new ResponseWriter(response).run(value, options);
}

class ResponseWriter {
  readonly #response: NodeResponse;
  /** The body, which `run` makes. */
  #body!: ResponseBody;
  /** Whether the body has begun, though middleware may still hold it back. */
  #hasBegun = false;
  /** The reason with which the sources are closed, once the client has hung up. */
  #hangUp: Error | undefined;
  /** Ends the wait for `drain`. */
  #resume: (() => void) | undefined;
  readonly #listeners: [Emitter, event: string, listener: () => void][] = [];

  constructor(response: NodeResponse) {
    this.#response = response;
  }

  async run(value: unknown, options: StringifyOptions | undefined): Promise<void> {
    try {
      this.#body = new ResponseBody(value, options);
      await this.#respond();
    } catch (error) {
      if (!this.#hangUp && !this.#response.writableEnded) await this.#giveUp(error);
      await Promise.allSettled(this.#body?.pausable.cancel(error)?.promises ?? []);
      if (!this.#hangUp || error !== this.#hangUp) throw error;
    } finally {
      for (const [emitter, event, listener] of this.#listeners)
        emitter.removeListener(event, listener);
    }
  }

  async #respond(): Promise<void> {
    const response = this.#response;
    const body = this.#body;
    if (response.writableEnded)
      throw new JemiError("WRONG_TYPE", "The response has already ended: write it only once");
    this.#watchConnection();

    const hasContent = !STATUSES_WITHOUT_BODY.includes(response.statusCode);
    const hasBody = hasContent && response.req?.method !== "HEAD";
    if (this.#isGone()) await body.fail();
    await (hasBody ? body.open() : body.cancel(undefined));
    if (this.#isGone() || body.hasFailedEarly) await body.fail();

    const whole = hasBody ? body.pausable.takeWhole() : undefined;
    if (!response.headersSent) this.#setHeaders(hasContent, hasBody, whole?.length);
    if (whole) response.write(whole);
    else if (hasBody) await this.#stream();
    response.end();
  }

  #watchConnection(): void {
    const response = this.#response;
    const { req, stream } = response;
    const socket = req?.socket;
    if (response.destroyed || socket?.destroyed || stream?.aborted) return this.#onHangUp();
    this.#listen(response, "close", this.#onHangUp);
    // An HTTP/2 stream that the client resets may not close while it has output to send.
    if (stream) this.#listen(stream, "aborted", this.#onHangUp);
    // A response that waits behind another on its connection has no socket yet, and gets no event.
    if (!response.socket && socket) this.#listen(socket, "close", this.#onHangUp);
  }

  /** A response that other code has ended, as a timeout may, counts as a hang-up. */
  #isGone(): boolean {
    if (this.#response.writableEnded) this.#onHangUp();
    return this.#hangUp !== undefined;
  }

  readonly #onHangUp = (): void => {
    if (this.#hangUp) return;
    this.#hangUp = new DOMException("The client has hung up", "AbortError");
    this.#body.abort(this.#hangUp);
    this.#resume?.();
  };

  #setHeaders(hasContent: boolean, hasBody: boolean, length: number | undefined): void {
    const response = this.#response;
    const mayBeChunked = hasContent && response.req?.httpVersion === "1.1";
    const hadEncoding = response.hasHeader("transfer-encoding");
    this.#removeHeaders(FRAMING_HEADERS);
    this.#removeRefusedHeaders(hasBody && (mayBeChunked || !!response.stream));
    if (length !== undefined && !response.hasHeader("trailer")) {
      response.setHeader("content-length", `${length}`);
    } else if (hadEncoding && mayBeChunked) {
      // Once this header has been removed, Node would send a body whose cut looks like its end.
      response.setHeader("transfer-encoding", "chunked");
    }
    if (hasContent && !response.hasHeader("content-type"))
      response.setHeader("content-type", this.#body.contentType);
  }

  /** Removes the headers for which Node would throw, here or when the caller answers 500. */
  #removeRefusedHeaders(mayHaveTrailers: boolean): void {
    if (!mayHaveTrailers) this.#removeHeaders(["trailer"]);
    if (this.#response.stream) this.#removeHeaders([...HOP_BY_HOP_HEADERS, "transfer-encoding"]);
  }

  /** Node notes the removal even of a header that is not there, and then leaves out its own. */
  #removeHeaders(names: string[]): void {
    const response = this.#response;
    for (const name of names) if (response.hasHeader(name)) response.removeHeader(name);
  }

  async #stream(): Promise<void> {
    const response = this.#response;
    const body = this.#body;
    this.#hasBegun = true;
    body.onQuiet = (): void => void response.flush?.();
    for (let chunk; (chunk = await body.read());) {
      if (this.#isGone()) await body.fail();
      const hasRoom = response.write(chunk);
      if (body.pausable.emit.reader.isWaiting) response.flush?.();
      if (!hasRoom && !this.#hangUp) await this.#untilDrained();
    }
  }

  #untilDrained(): Promise<void> {
    // One listener serves every wait. Compression middleware moves it to a stream of its own, from
    // where it may not be removable.
    if (!this.#resume) this.#listen(this.#response, "drain", () => this.#resume!());
    return new Promise((resolve) => (this.#resume = resolve));
  }

  /** Waits for an HTTP/1 socket to send what it holds, which it would drop when it is destroyed. */
  async #untilSent(): Promise<void> {
    const socket = this.#response.socket as NodeSocket | null | undefined;
    if (this.#response.stream || !socket?.writableLength || this.#hangUp) return;
    await new Promise<void>((resolve) => socket.write("", () => resolve()));
  }

  /**
   * Leaves a response that has not begun to the caller. Of any other it ends the connection, so that
   * the client sees a failure after the output that came before.
   */
  async #giveUp(cause: unknown): Promise<void> {
    const response = this.#response;
    if (!this.#hasBegun && !response.headersSent) return this.#removeRefusedHeaders(false);
    if (!response.headersSent) response.flushHeaders?.();
    const brokenLine = this.#body?.takeBrokenLine();
    if (brokenLine) response.write(brokenLine);
    response.flush?.();
    await nextTurn();
    if (brokenLine) await this.#untilSent();
    try {
      // In HTTP/1.0 a closed connection is how a body ends, so only a reset shows a failure.
      if (response.req?.httpVersion === "1.0") (response.socket as NodeSocket).resetAndDestroy();
    } catch {
      // Only a plain TCP connection can be reset.
    }
    // Without an error, HTTP/2 would end the stream as a complete one. With one, an HTTP/1 server
    // would report a fault of the client.
    response.destroy(response.stream && new Error("The response's value has failed", { cause }));
  }

  #listen(emitter: Emitter, event: string, listener: () => void): void {
    emitter.on(event, listener);
    this.#listeners.push([emitter, event, listener]);
  }
}

// `asPages`: a source of pages, read as one source of their rows.

import { describe } from "../errors.js";
import { Closing, ignore } from "../reader/closing.js";
import type { Reader } from "../reader/reader.js";
import type { Paged, Rows, SourceOf } from "../types/values.js";
import { sourceOf } from "./open.js";
import { type Receiver, type Source, State } from "./source.js";
import { tableRefusalOf } from "./tables.js";
import { SourceWrapper, checkSource } from "./wrapper.js";

type AnyPage = (Iterable<unknown> & object) | Rows<unknown>;
type RowOf<Page> = Page extends Iterable<infer Row> | Rows<infer Row> ? Row : never;

/**
 * Writes the rows of all pages as one array, or with `lines` as a line each. A page is an array,
 * another sync iterable or `asRows`. `batches`, `pool.each` and the other wrappers take the result
 * as a source of rows.
 *
 * @example
 * stringify(asPages([[1, 2], [3]])); // [1,2,3]
 */
export function asPages<Page extends AnyPage>(
  pages: AsyncIterable<Page> | ReadableStream<Page>,
): Paged<RowOf<Page>, "async">;
/** Writes the rows of a sync source's pages as one array. */
export function asPages<Page extends AnyPage>(pages: Iterable<Page>): Paged<RowOf<Page>, "sync">;
/** Writes the rows of all pages as one array, from a source that may be promised or deferred. */
export function asPages<Page extends AnyPage>(pages: SourceOf<Page>): Paged<RowOf<Page>>;
export function asPages(pages: unknown): unknown {
  return new SourceWrapper(checkSource(pages), (source) => new PagedSource(source));
}

class PagedSource implements Source {
  readonly value: object;
  readonly isAsync: boolean;
  readonly isCollection = false;
  readonly #pages: Source;
  /** The page whose rows are being read. */
  #page: Source | undefined;
  #pageCount = 0;
  /** The reader that has asked for the last page. */
  #reader: Reader | undefined;

  constructor(pages: Source) {
    this.value = pages.value;
    this.isAsync = pages.isAsync;
    this.#pages = pages;
  }

  get state(): State {
    const { state } = this.#pages;
    return this.#page && state !== State.Open ? State.Holding : state;
  }

  /** Between two pages this gives no item, so that the emit can pause before it asks for one. */
  pull(reader: Reader, depth: number, receiver: Receiver): void {
    const page = this.#page;
    if (!page) this.#pullPage(reader, depth);
    else if (page.state === State.Over) this.#page = undefined;
    else page.pull(reader, depth, receiver);
  }

  explain(reader: Reader, depth: number, isRefused: boolean): void {
    this.#page?.explain?.(reader, depth, isRefused);
  }

  close(reason: unknown, closing: Closing, keepsItems?: boolean): void {
    if (!keepsItems) this.#page?.close(reason, closing);
    this.#pages.close(reason, closing, keepsItems);
    if (!keepsItems && this.state === State.Busy) this.#closeLatePage(reason).catch(ignore);
  }

  /** Closes the page that has been asked for, once it has arrived. */
  async #closeLatePage(reason: unknown): Promise<void> {
    const reader = this.#reader!;
    await reader.lastWait;
    if (this.state === State.Busy) this.#pullPage(reader, 0);
    this.#page?.close(reason, new Closing());
  }

  #pullPage(reader: Reader, depth: number): void {
    const take = (page: unknown, index: number): void => {
      this.#pageCount++;
      this.#page = pageOf(page, index, reader, depth);
    };
    this.#reader = reader;
    this.#pages.pull(reader, depth, { count: this.#pageCount, take });
  }
}

function pageOf(page: unknown, index: number, reader: Reader, depth: number): Source {
  let rows;
  try {
    rows = page instanceof String ? undefined : sourceOf(page, false);
  } catch (error) {
    throw reader.withPath(error, depth);
  }
  const refusal = rows && tableRefusalOf(rows);
  if (refusal) throw reader.error("WRONG_TYPE", `Page ${index}: ${refusal}`, depth);
  if (rows && !rows.isAsync) return rows;
  const expected = `Page ${index} must be an array or another sync iterable`;
  throw reader.error("WRONG_TYPE", `${expected}, but got ${describe(page)}`, depth);
}

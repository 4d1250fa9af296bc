// `asPages`: a source of pages, read as one source of their rows.

import { describe } from "../errors.js";
import type { Closing } from "../reader/closing.js";
import type { Reader } from "../reader/reader.js";
import type { Paged, Rows, SourceOf } from "../types/values.js";
import { openItems } from "../values/containers.js";
import { type Receiver, Source, sourceOf } from "./source.js";
import { RowsWrapper, SourceWrapper, Wrapper, checkSource, sourceAt } from "./wrapper.js";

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
  return new SourceWrapper(
    checkSource(pages),
    (position, got) => openItems(position, new PagedSource(sourceAt(position, got))),
    (source) => new PagedSource(source),
  );
}

class PagedSource extends Source {
  readonly #pages: Source;
  /** The page whose rows are being read. */
  #page: Source | undefined;
  /** That page, if it is an array. An index reads it faster than its iterator does. */
  #array: unknown[] | undefined;
  #index = 0;

  constructor(pages: Source) {
    super(pages.value, pages.isAsync, undefined);
    this.#pages = pages;
    this.refusal = pages.refusal;
  }

  /** Between two pages this gives no item, so that the emit can pause before it asks for one. */
  override pull(reader: Reader, depth: number, receiver: Receiver): void {
    const array = this.#array;
    if (array && this.#index < array.length) receiver.take(array[this.#index++], this.count++);
    else if (array || this.#page?.isOver) this.#page = this.#array = undefined;
    else if (this.#page) this.#pullRow(reader, depth, receiver);
    else this.#pullPage(reader, depth, receiver);
  }

  override get holdsItems(): boolean {
    return this.#page !== undefined || this.#pages.holdsItems;
  }

  override close(reason: unknown, closing: Closing, keepsItems?: boolean): void {
    this.isOver = true;
    if (!keepsItems) this.#page?.close(reason, closing);
    this.#pages.close(reason, closing, keepsItems);
  }

  #pullRow(reader: Reader, depth: number, receiver: Receiver): void {
    const page = this.#page!;
    try {
      page.pull(reader, depth, receiver);
    } finally {
      this.count = page.count;
    }
  }

  #pullPage(reader: Reader, depth: number, { isFilled }: Receiver): void {
    const pages = this.#pages;
    const take = (page: unknown, index: number): void => {
      const rows = rowsOf(page);
      if (rows) return this.#start(rows);
      const expected = `Page ${index} must be an array or another sync iterable`;
      throw reader.error("WRONG_TYPE", `${expected}, but got ${describe(page)}`, depth);
    };
    try {
      pages.pull(reader, depth, { isFilled, take });
    } finally {
      this.isBusy = pages.isBusy;
      this.isOver = pages.isOver;
    }
  }

  #start(page: Source): void {
    this.#page = page;
    this.#array = page.open === Array.prototype.values ? (page.value as unknown[]) : undefined;
    this.#index = 0;
    this.isFloat32 = page.isFloat32;
    this.readItem = page.readItem;
    page.count = this.count;
  }
}

function rowsOf(page: unknown): Source | undefined {
  if (page instanceof RowsWrapper) return page.open();
  if (page instanceof Wrapper || page instanceof String) return undefined;
  const rows = sourceOf(page, false);
  return rows?.isAsync ? undefined : rows;
}

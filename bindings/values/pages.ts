// `asPages`: a source of pages, read as one source of their rows.

import { describe } from "../errors.js";
import type { Paged, SourceOf } from "../types/values.js";
import { openItems } from "./containers.js";
import type { Reader } from "./reader.js";
import { type Closing, NO_ITEM, Source, sourceOf } from "./source.js";
import { SourceWrapper, Wrapper, checkSource, sourceAt } from "./wrapper.js";

type AnyPage = Iterable<unknown> & object;
type RowOf<Page> = Page extends Iterable<infer Row> ? Row : never;

/**
 * Writes the rows of all pages as one array, or with `lines` as a line each. A page is an array or
 * another sync iterable. `batches`, `pool.each` and the other wrappers take the result as a source
 * of rows.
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

  constructor(pages: Source) {
    super(pages.value, pages.isAsync, undefined);
    this.#pages = pages;
    this.refusal = pages.refusal;
  }

  /** Between two pages this gives no item, so that the emit can pause before it asks for one. */
  override pull(reader: Reader, depth: number, maySetNodes: boolean): unknown {
    if (!this.#page) {
      this.#pullPage(reader, depth, maySetNodes);
      return NO_ITEM;
    }
    const row = this.#page.pull(reader, depth, false);
    if (row === NO_ITEM) this.#page = undefined;
    else this.count++;
    return row;
  }

  override close(reason: unknown, closing: Closing): void {
    this.isOver = true;
    this.#page?.close(reason, closing);
    this.#pages.close(reason, closing);
  }

  #pullPage(reader: Reader, depth: number, maySetNodes: boolean): void {
    const pages = this.#pages;
    let page;
    try {
      page = pages.pull(reader, depth, maySetNodes);
    } finally {
      this.isBusy = pages.isBusy;
      this.isOver = pages.isOver;
    }
    if (page === NO_ITEM) return;
    this.#page = rowsOf(page);
    if (!this.#page) {
      const expected = `Page ${pages.count - 1} must be an array or another sync iterable`;
      throw reader.error("WRONG_TYPE", `${expected}, but got ${describe(page)}`, depth);
    }
    this.isFloat32 = this.#page.isFloat32;
  }
}

function rowsOf(page: unknown): Source | undefined {
  if (page instanceof Wrapper || page instanceof String) return undefined;
  const rows = sourceOf(page, false);
  return rows?.isAsync ? undefined : rows;
}

declare const OPENS: unique symbol;
declare const STREAMS: unique symbol;
declare const STREAMS_ITEMS: unique symbol;
declare const HAS_PAGES: unique symbol;
declare const HAS_COLUMNS: unique symbol;
declare const IS_JSON: unique symbol;

/** A value that is opened when an emit reaches it, from `deferred`. */
export interface Deferred<Value> {
  /** A brand for the type checker, which does not exist at run time. */
  readonly [OPENS]: Value;
}

/** A value that is written piece by piece, from `asObject`, `asString` or `asBase64`. */
export interface Streamed {
  /** A brand for the type checker, which does not exist at run time. */
  readonly [STREAMS]: true;
}

/** A source that is written as an array. The type of the items is unknown for `asArray`. */
export interface StreamedArray<Item = unknown> {
  /** A brand for the type checker, which does not exist at run time. */
  readonly [STREAMS_ITEMS]: [Item];
}

/** The rows of a source of pages, from `asPages`. `Kind` says whether that source is async. */
export interface Paged<
  Row,
  Kind extends "sync" | "async" = "sync" | "async",
> extends StreamedArray<Row> {
  /** A brand for the type checker, which does not exist at run time. */
  readonly [HAS_PAGES]: [Row, Kind];
}

/** Columns that are written as rows, from `asRows`. It is a sync source of those rows' records. */
export interface Rows<Row> extends Paged<Row, "sync"> {
  /** A brand for the type checker, which does not exist at run time. */
  readonly [HAS_COLUMNS]: true;
}

/** Ready-made JSON, from `raw`. */
export interface Raw {
  /** A brand for the type checker, which does not exist at run time. */
  readonly [IS_JSON]: true;
  /** Returns the text. */
  toString(): string;
  /** Returns the nearest double if the text is a number, and otherwise the text. */
  valueOf(): number | string;
}

type Items<Item> =
  (Iterable<Item> & object) | AsyncIterable<Item> | ReadableStream<Item> | StreamedArray<Item>;

/** A value, a promise of it, or either of those deferred. */
type Later<Value> = Value | PromiseLike<Value> | Deferred<Value | PromiseLike<Value>>;

/**
 * A source of items: an iterable of either kind, a web stream, or `asArray`, `asPages` or `asRows`.
 * It may be promised or deferred. Only `stream`, the responses and `batches` can wait for the async
 * kinds.
 */
export type SourceOf<Item> = Later<Items<Item>>;

type Binary = Uint8Array | ArrayBufferLike | DataView;

/** What `asString` takes: strings or UTF-8 bytes, whole or from a source. */
export type Pieces = Later<string | Binary | Items<string | Binary>>;

/** What `asBase64` takes: bytes, whole or from a source. */
export type BytePieces = Later<Binary | Items<Binary>>;

declare const OPENS: unique symbol;
declare const STREAMS: unique symbol;
declare const STREAMS_ITEMS: unique symbol;
declare const IS_JSON: unique symbol;

/** What `deferred` returns. */
export interface Deferred<Value> {
  readonly [OPENS]: Value;
}

/** What `asObject`, `asString` and `asBase64` return. */
export interface Streamed {
  readonly [STREAMS]: true;
}

/** What `asArray` returns. */
export interface StreamedArray {
  readonly [STREAMS_ITEMS]: true;
}

/** What `raw` returns. */
export interface Raw {
  readonly [IS_JSON]: true;
}

type Items<Item> = Iterable<Item> | AsyncIterable<Item> | ReadableStream<Item>;

/** Where items come from. Only `stream` can wait for the async kinds. */
export type SourceOf<Item> =
  Items<Item> | PromiseLike<Items<Item>> | Deferred<Items<Item> | PromiseLike<Items<Item>>>;

type Binary = Uint8Array | ArrayBufferLike | DataView;

/** A value, a promise of it, or either of those deferred. */
type Later<Value> = Value | PromiseLike<Value> | Deferred<Value | PromiseLike<Value>>;

export type Pieces = Later<Binary | Items<string | Binary>>;

export type BytePieces = Later<Binary | Items<Binary>>;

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

export type Pieces = SourceOf<string | Uint8Array>;

type AnyBytes = Uint8Array | Items<Uint8Array>;

export type BytePieces =
  AnyBytes | PromiseLike<AnyBytes> | Deferred<AnyBytes | PromiseLike<AnyBytes>>;

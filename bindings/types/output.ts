/** A `Uint8Array` over an ordinary, unshared `ArrayBuffer`, as web APIs require. */
export type Bytes = ReturnType<Uint8Array["slice"]>;

/** The options of every call that writes JSON. */
export interface OutputOptions {
  /**
   * Indents each level by up to 10 spaces or by a string, as the third argument of `JSON.stringify`
   * does. Default: none.
   */
  indent?: number | string | undefined;
  /** Escapes everything beyond ASCII as `\uXXXX`. Default `false`. */
  ascii?: boolean | undefined;
  /**
   * Escapes `<`, `>`, `&`, U+2028 and U+2029, for use inside a `<script>` element. Default `false`.
   */
  html?: boolean | undefined;
  /** Whether NaN and the infinities print as `null`, or throw `OUT_OF_RANGE`. Default `"null"`. */
  nonFinite?: "null" | "error" | undefined;
  /**
   * `"string"` puts quotes around bigints, for readers that would round them. Default `"number"`.
   */
  bigint?: "number" | "string" | undefined;
  /**
   * Rounds numbers to at most this many decimals, from 0 to 15, as `toFixed` does, but adds no
   * zeros. Default: no rounding.
   */
  decimals?: number | undefined;
  /**
   * `"base64"` writes a `Uint8Array`, `Buffer`, `ArrayBuffer` or `DataView` as a base64 string.
   * Default `"default"`.
   */
  bytes?: "default" | "base64" | undefined;
  /**
   * Whether a lone surrogate in a string or key is escaped, becomes U+FFFD, or throws
   * `OUT_OF_RANGE`. Default `"escape"`.
   */
  loneSurrogates?: "escape" | "replace" | "error" | undefined;
  /**
   * Writes each item of the root on a line of its own (NDJSON), with a newline after each. Default
   * `false`.
   */
  lines?: boolean | undefined;
  /**
   * Makes a node's `emit` and `chunks` give views of the output buffer and not copies. A view is
   * valid until the pool's next call. Default `false`.
   */
  borrow?: boolean | undefined;
}

/** The unchecked type that the standard library gives to JSON values. */
type Unchecked = ReturnType<JSON["parse"]>;

/**
 * A replacer function, as for `JSON.stringify`. It is declared as a method, so that a function
 * which takes a narrower key is accepted.
 */
export type ReplacerFunction = {
  replace(this: Unchecked, key: string, value: Unchecked): unknown;
}["replace"];

/** As the second argument of `JSON.stringify`: a function, or the keys to write. */
export type Replacer = ReplacerFunction | readonly (string | number)[];

/** The options of the top-level functions. */
export interface StringifyOptions extends OutputOptions {
  /** A function or a list of keys, as the second argument of `JSON.stringify`. Default: none. */
  replacer?: Replacer | null | undefined;
  /**
   * Writes the members of objects and Maps in the order of their keys' UTF-16 units, as RFC 8785
   * does. Default `false`.
   */
  sortKeys?: boolean | undefined;
  /**
   * With `false`, iterables, Maps and promises are read as `JSON.stringify` reads them. Default
   * `true`.
   */
  iterables?: boolean | undefined;
}

/** The options of the top-level `chunks` and `stream`. */
export interface ChunkOptions extends StringifyOptions {
  /**
   * The size of a full chunk, from 1 KiB to 64 MiB. A browser saves a file faster in large chunks.
   * Default: 16 KiB.
   */
  chunkBytes?: number | undefined;
}

/** The values that JSON has no text for. */
export type Omitted = undefined | symbol | ((...parameters: never[]) => unknown);

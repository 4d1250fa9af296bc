/** Bytes in an ordinary ArrayBuffer, which web APIs ask for. */
export type Bytes = ReturnType<Uint8Array["slice"]>;

export interface OutputOptions {
  /** As the third argument of `JSON.stringify`. */
  indent?: number | string | undefined;
  /** Escape everything beyond ASCII as `\uXXXX`. */
  ascii?: boolean | undefined;
  /** Escape `<`, `>`, `&`, U+2028 and U+2029, for use inside a `<script>` element. */
  html?: boolean | undefined;
  /** What NaN and the infinities give. Default `"null"`. */
  nonFinite?: "null" | "error" | undefined;
  /** `"string"` puts quotes around bigints, for readers that would round them. Default `"number"`. */
  bigint?: "number" | "string" | undefined;
  /** Round numbers that have more decimals than this, from 0 to 15, as `toFixed` does. No zeros are added. */
  decimals?: number | undefined;
  /** `"base64"` writes a `Uint8Array`, `Buffer`, `ArrayBuffer` or `DataView` as `asBase64` does. */
  bytes?: "default" | "base64" | undefined;
  /** What a lone surrogate in a string or key gives: `\ud800`, U+FFFD, or `OUT_OF_RANGE`. Default `"escape"`. */
  loneSurrogates?: "escape" | "replace" | "error" | undefined;
  /** Write the root's items as NDJSON, each line ended. */
  lines?: boolean | undefined;
  /** Chunks of a node's `emit` and `chunks` are views of the output buffer, valid until the next call. */
  borrow?: boolean | undefined;
}

/** The unchecked type that the standard library gives to JSON values. */
type Unchecked = ReturnType<JSON["parse"]>;

/**
 * As a replacer of `JSON.stringify`, whose `this` and `value` are unchecked too. It is declared
 * as a method, so that a function which takes a narrower key is accepted.
 */
export type ReplacerFunction = {
  replace(this: Unchecked, key: string, value: Unchecked): unknown;
}["replace"];

/** As the second argument of `JSON.stringify`: a function, or the keys to write. */
export type Replacer = ReplacerFunction | readonly (string | number)[];

/** The options of the top-level functions. */
export interface StringifyOptions extends OutputOptions {
  replacer?: Replacer | null | undefined;
  /** Write records and Maps in the order of their keys' UTF-16 units, as RFC 8785 does. */
  sortKeys?: boolean | undefined;
  /** With `false`, iterables, Maps and promises are read as `JSON.stringify` reads them. Default `true`. */
  iterables?: boolean | undefined;
}

/** The values that JSON has no text for. */
export type Omitted = undefined | symbol | ((...parameters: never[]) => unknown);

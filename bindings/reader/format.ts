// The checked options of one emit or build, in the form that the reader and the module use.

import { Lone } from "../../assembly/abi.js";

export type ReplacerCallback = (this: unknown, key: string, value: unknown) => unknown;

export interface Format {
  /** The module's `Flag`s. */
  readonly flags: number;
  readonly indent: string;
  /** Whether bytes are written as base64. */
  readonly base64: boolean;
  readonly replacer: ReplacerCallback | undefined;
  /** The keys to write, from a replacer that is a list. */
  readonly keyList: ReadonlySet<string> | undefined;
  readonly sortKeys: boolean;
  /** Whether iterables are written as arrays or objects, and promises awaited. */
  readonly iterables: boolean;
}

export const COMPACT: Format = {
  flags: 0,
  indent: "",
  base64: false,
  replacer: undefined,
  keyList: undefined,
  sortKeys: false,
  iterables: true,
};

/** Whether a lone surrogate is written as an escape, and not replaced or refused. */
export function escapesLoneSurrogates({ flags }: Format): boolean {
  return !(flags & Lone.Either);
}

/** Whether there is a replacer, a list of keys or `sortKeys`. */
export function looksAtKeys({ replacer, keyList, sortKeys }: Format): boolean {
  return sortKeys || replacer !== undefined || keyList !== undefined;
}

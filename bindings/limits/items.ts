// Opens the items of `batches` as a source.

import { JemiError, wrongType } from "../errors.js";
import type { Opener } from "../reader/reader.js";
import { isPending, openSource } from "../sources/open.js";
import type { Source } from "../sources/source.js";
import { innermost } from "../sources/wrapper.js";
import { safeFromRemoval } from "./array-items.js";

export function sourceOfItems(items: unknown): Source {
  if (isPending(innermost(items), true)) throw wrongType("an iterable", items);
  const opener: Opener = {
    canWait: true,
    signal: undefined,
    hops: 0,
    wait() {},
    error: (code, message) => new JemiError(code, message),
  };
  let opened!: Source;
  openSource(items, opener, (source) => (opened = source), safeFromRemoval);
  return opened;
}

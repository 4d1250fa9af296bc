// What an emit is in the middle of. Levels nest, since a tree may hold lazy nodes, and
// their values may hold trees.

import { Field, Status } from "../../assembly/abi.js";
import type { Reader } from "../values/reader.js";
import { EachFrame, SourceFrame } from "../values/streamed.js";
import type { NodeRef } from "../wasm/core.js";
import { statusError } from "../wasm/statuses.js";

export class Level {
  /** The handle of the lazy node that the tree waits at, or 0. */
  lazy = 0;
  /** Reads that node's value. While there is none, the module is writing the tree. */
  reader: Reader | undefined;
  readonly #revision: number;

  /** A top-level value has no tree around it. */
  constructor(readonly tree?: NodeRef) {
    this.#revision = tree ? (tree.revision ||= 1) : 0;
  }

  /** Throws if the tree has changed since the emit paused in it. */
  verify(): void {
    const { tree } = this;
    if (tree && (tree.revision !== this.#revision || !isUnchanged(tree))) {
      throw statusError(Status.DocumentChanged, tree.core);
    }
  }
}

/** Call before a tree is emitted. The module forgets a change when a new emit pauses, so it is counted for older ones. */
export function countChange(tree: NodeRef): void {
  if (tree.revision && !isUnchanged(tree)) tree.revision++;
}

function isUnchanged(tree: NodeRef): boolean {
  return tree.core.wasm.inspect(tree.id, Field.Unchanged) === 1;
}

export const enum Inside {
  Nothing,
  /** A result of `each`'s `fill`. */
  Filled,
  /** A source within such a result, which may have no end. */
  FilledSource,
}

export function whereIs(levels: Level[]): Inside {
  let isInEach = false;
  let inside = Inside.Nothing;
  for (const { reader } of levels) {
    if (isInEach) inside = Inside.Filled;
    for (const frame of reader?.frames ?? []) {
      if (!frame) break;
      if (isInEach && frame instanceof SourceFrame) return Inside.FilledSource;
      if (isInEach) inside = Inside.Filled;
      isInEach ||= frame instanceof EachFrame;
    }
  }
  return inside;
}

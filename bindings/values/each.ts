// The items of `pool.each`.

import { refOf } from "../wasm/core.js";
import type { Key } from "../wasm/keys.js";
import { NodeBase } from "../wasm/node-ref.js";
import { ItemsFrame } from "./containers.js";
import type { Reader } from "./reader.js";
import type { Source } from "./source.js";

export type Fill = (item: unknown, index: number) => unknown;

/** The items of `pool.each`. An emit does not pause inside one. */
export class EachFrame extends ItemsFrame {
  protected override mayGiveTemplates = false;

  constructor(
    source: Source,
    key: Key,
    readonly fill: Fill,
  ) {
    super(source, key);
  }

  /** A result is not inside the source, and so may hold it. */
  override get container(): object {
    return this;
  }

  protected override take(reader: Reader, item: unknown, index: number, depth: number): void {
    const { fill } = this;
    const result = fill(item, index);
    reader.trail.note(index, depth + 1);
    reader.job.pace?.enterResult();
    if (result instanceof NodeBase) reader.putNode(refOf(result), 0, depth + 1);
    else if (!(result instanceof Promise)) super.take(reader, result, index, depth);
    else
      throw reader.error(
        "WRONG_TYPE",
        "`fill` must be synchronous: await in the source",
        depth + 1,
      );
  }
}

// What `chunks` and `stream` share: an emit that starts at its consumer's first pull.

import { Field, Status } from "../../assembly/abi.js";
import { checkWritable } from "../values/json-rules.js";
import { Closing, discard } from "../values/source.js";
import type { Core, NodeRef } from "../wasm/core.js";
import { Emit, begin } from "./emit.js";
import type { Format } from "./format.js";

/** A document that has yet to be emitted. */
export interface Pending {
  readonly format: Format;
  /** The plain value at its root, if it has one. */
  readonly value: unknown;
  start(wake?: () => void): Emit;
}

export function pendingTree(root: NodeRef, format: Format): Pending {
  const { core } = root;
  root.inspect(Field.Kind);
  return {
    format,
    value: core.sources.get(root.id),
    start(wake): Emit {
      const first = begin(root, format.flags, format.indent);
      if (first === Status.StaleNode) core.check(first);
      return new Emit(core, format, true, wake).followTree(root, first);
    },
  };
}

export function pendingValue(core: Core, value: unknown, format: Format): Pending {
  checkWritable(value);
  return {
    format,
    value,
    start: (wake) => new Emit(core, format, true, wake).followValue(value),
  };
}

/** For an emit that ends before it has started: the root source was handed over, so it is closed. */
export function abandon({ value }: Pending, reason: unknown, canWait: boolean): Closing {
  const closing = new Closing();
  closing.run(() => discard(value, reason, canWait));
  return closing;
}

// Reads the items of `pool.each`. reader/pace.ts says when an emit may pause inside one.

import { Token } from "../../assembly/abi.js";
import { ALWAYS } from "../reader/node-scopes.js";
import type { Position } from "../reader/reader.js";
import { readSource } from "../sources/source-frame.js";
import type { Source } from "../sources/source.js";
import { MadeNodes } from "../wasm/made-nodes.js";
import { NodeBase } from "../wasm/node-base.js";
import { readChild } from "./containers.js";
import { holderOf } from "./holder.js";

export type Fill = (item: unknown, index: number) => unknown;

const NOT_SYNCHRONOUS = "`fill` must be synchronous: await in the source";

export function openEach(position: Position, source: Source, fill: Fill): void {
  const { reader, key } = position;
  const { pace } = reader.job;
  const depth = position.depth + 1;
  const holder = holderOf(reader, source);
  const made = new MadeNodes(reader.job.core);
  function take(item: unknown, index: number): void {
    const result = made.callFill(fill, item, index);
    reader.trail.note(index, depth);
    pace?.enterResult();
    if (result instanceof NodeBase) return reader.putNode(result, 0, depth);
    if (result instanceof Promise) throw reader.error("WRONG_TYPE", NOT_SYNCHRONOUS, depth);
    if (pace) reader.nodeScopes.enter(depth, pace.pauses);
    readChild(reader, holder, index, result, key, depth);
  }
  const finish = (): void => reader.tokens.add(Token.CloseArray);
  const consumer = { count: 0, opening: Token.OpenArray, take, endItem: () => made.free(), finish };
  readSource(position, source, consumer, consumer); // a result may hold the source, with no cycle
  reader.nodeScopes.enter(position.depth, ALWAYS);
}

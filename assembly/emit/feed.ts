// Takes the tokens that a host supplies to a waiting emit.

import { Kind, Status, TOKEN_HEADER_BYTES, Token } from "../abi";
import { NONE } from "../pool/node";
import { resolve } from "../pool/slots";
import { TokenHeader } from "../tokens/token";
import { contains } from "../tree/read";
import { Phase } from "./cursor";
import { cursor, fill, open, queueTree, splitRawText } from "./emitter";
import { climbFrom } from "./lines";
import { LEAVE } from "./walk";

/** Starts an emit that has no tree, and waits. */
export function beginFedEmit(flags: i32, indent: usize, indentBytes: usize): Status {
  if (!cursor) return Status.Unavailable;
  if (!open(flags, indent, indentBytes)) return Status.OutOfRange;
  cursor.phase = <u16>Phase.Waiting;
  return Status.Waiting;
}

/**
 * Gives a waiting emitter tokens to write and then, unless `handle` is 0, a
 * tree: all of it, or what follows its lazy node `after`.
 */
export function feed(
  tokens: usize,
  size: usize,
  textBytes: usize,
  handle: i32,
  after: i32,
  flush: bool,
): i32 {
  if (!cursor || cursor.phase != Phase.Waiting) return Status.Unavailable;
  const root = resolve(handle);
  const lazy = resolve(after);
  if ((handle && !root) || (after && !lazy)) return Status.StaleNode;
  if (size & 7 || (after && (lazy.kind != Kind.Lazy || !contains(root, climbFrom(lazy, root))))) {
    return Status.OutOfRange;
  }

  cursor.lazy = NONE;
  cursor.isFlushDue = flush;
  cursor.token = tokens;
  cursor.text = cursor.tokensEnd = tokens + size;
  cursor.textEnd = cursor.text + textBytes;
  if (cursor.awaitsLines) meetFirstToken(tokens, tokens + size);
  queueTree(handle, root);
  if (lazy) {
    cursor.node = lazy;
    cursor.step = LEAVE;
  }
  return fill(root, flush);
}

/** Under `Flag.Lines`, drops the opening bracket if the document is an array. */
function meetFirstToken(tokens: usize, end: usize): void {
  while (tokens < end && changetype<TokenHeader>(tokens).isPlaceholder)
    tokens += TOKEN_HEADER_BYTES;
  if (tokens == end) return;
  const token = changetype<TokenHeader>(tokens);
  cursor.awaitsLines = false;
  if (token.type == Token.OpenArray) cursor.token += TOKEN_HEADER_BYTES;
  else if (token.type == Token.Raw) splitRawText(token.payload);
}

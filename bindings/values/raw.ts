// Reads ready-made JSON inside a plain value. The module validates all of it before any is written.

import { Token } from "../../assembly/abi.js";
import type { Position } from "../reader/reader.js";
import { textParts, writeParts } from "./parts.js";

const [SPACE, QUOTE, BACKSLASH] = [0x20, 0x22, 0x5c];

export function putRaw(position: Position, json: string): void {
  const { reader, head, depth } = position;
  const { tokens } = reader;
  let minified;
  try {
    minified = reader.job.core.checkJson(json);
  } catch (error) {
    throw reader.withPath(error, depth);
  }
  if (!minified || minified.length > tokens.room)
    return writeParts(reader, depth, textParts(position, head | Token.Raw, json, minifier()));
  tokens.bytes.set(minified, tokens.payload);
  tokens.addPayload(head | Token.Raw, minified.length);
}

/**
 * Returns a function that removes the white space from valid JSON, piece by piece. The module
 * cannot do that for long text, since other calls may use its parser between two pieces.
 */
function minifier(): (piece: string) => string {
  let [isInString, isEscaped] = [false, false];
  return (piece) => {
    let kept = "";
    let from = 0;
    for (let at = 0; at < piece.length; at++) {
      const unit = piece.charCodeAt(at);
      if (unit === QUOTE && !isEscaped) isInString = !isInString;
      isEscaped = unit === BACKSLASH && !isEscaped;
      if (unit > SPACE || isInString) continue;
      kept += piece.slice(from, at);
      from = at + 1;
    }
    return kept + piece.slice(from);
  };
}

// Reads ready-made JSON inside a plain value. The module validates all of it before any is written.

import { Token } from "../../assembly/abi.js";
import type { Position } from "../reader/reader.js";
import { Wrapper, type Write } from "../sources/wrapper.js";
import { addRaw } from "./at-once.js";
import { textParts, writeParts } from "./parts.js";

const [SPACE, QUOTE, BACKSLASH] = [0x20, 0x22, 0x5c];

export function rawOf(json: string): Wrapper {
  return new Wrapper(json, putInParts as Write, addRaw);
}

function putInParts(position: Position, json: string): void {
  const { reader, head, depth } = position;
  try {
    reader.job.core.checkJson(json);
  } catch (error) {
    throw reader.withPath(error, depth);
  }
  writeParts(reader, depth, textParts(position, head | Token.Raw, json, minifier()));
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

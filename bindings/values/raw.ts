// Ready-made JSON inside a plain value. The module validates all of it before any is written.

import { Token } from "../../assembly/abi.js";
import { type Format, looksAtKeys } from "../reader/format.js";
import type { Position, Reader } from "../reader/reader.js";
import { Wrapper, type Write } from "../sources/wrapper.js";
import { textParts, writeParts } from "./parts.js";

const [SPACE, QUOTE, BACKSLASH] = [0x20, 0x22, 0x5c];

/** The format whose replacer is being called. */
let replacing: Format | undefined;

/** Calls a format's replacer, so that the raw text which it makes knows its maker. */
export function callReplacer(
  format: Format,
  holder: unknown,
  key: string,
  value: unknown,
): unknown {
  const outer = replacing;
  replacing = format;
  try {
    return format.replacer!.call(holder, key, value);
  } finally {
    replacing = outer;
  }
}

/** Whether a value is raw text inside which options about keys apply. */
export function isOpenRaw(value: unknown, format: Format): value is RawWrapper {
  return looksAtKeys(format) && value instanceof RawWrapper && value.finalIn !== format;
}

export class RawWrapper extends Wrapper {
  declare readonly content: string;

  /** In the format `finalIn`, the text is copied whatever the options are. */
  constructor(
    json: string,
    readonly finalIn = replacing,
  ) {
    super(json, putInParts as Write, addWhole);
  }

  override toString(): string {
    return this.content;
  }

  override valueOf(): number | string {
    return /^\s*-?\d/.test(this.content) ? Number(this.content) : this.content;
  }
}

function addWhole({ tokens, job }: Reader, head: number, json: unknown): boolean {
  const size = job.core.minifyInto(json as string, tokens);
  if (size) tokens.addPayload(head | Token.Raw, size);
  return size > 0;
}

function putInParts(position: Position, json: string): void {
  checkJson(position, json);
  const { reader, head, depth } = position;
  writeParts(reader, depth, textParts(position, head | Token.Raw, json, minifier()));
}

export function checkJson({ reader, depth }: Position, json: string): void {
  try {
    reader.job.core.checkJson(json);
  } catch (error) {
    throw reader.withPath(error, depth);
  }
}

/**
 * Returns a function that removes the white space from valid JSON, piece by piece. The module
 * cannot do that for long text, since other calls may use its parser between two pieces.
 */
export function minifier(): (piece: string) => string {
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

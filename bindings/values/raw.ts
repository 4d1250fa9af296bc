// Ready-made JSON in a plain value. The module checks all of it before any is written.

import { Token } from "../../assembly/abi.js";
import type { Place } from "./any-value.js";
import { TextFrame } from "./pieces.js";

const [SPACE, QUOTE, BACKSLASH] = [0x20, 0x22, 0x5c];

export function putRaw({ reader, head, depth }: Place, json: string): void {
  const { batch } = reader;
  let squeezed;
  try {
    squeezed = reader.job.core.checkJson(json);
  } catch (error) {
    throw reader.located(error, depth);
  }
  if (!squeezed || squeezed.length > batch.room)
    return reader.push(new RawFrame(head | Token.Raw, json), depth);
  batch.bytes.set(squeezed, batch.payload);
  batch.addPayload(head | Token.Raw, squeezed.length);
}

/** Valid JSON that takes several pieces. The module's grammar cannot wait between them, so this drops the blanks. */
class RawFrame extends TextFrame {
  #isInString = false;
  #isEscaped = false;

  protected override prepare(piece: string): string {
    let kept = "";
    let from = 0;
    for (let at = 0; at < piece.length; at++) {
      const unit = piece.charCodeAt(at);
      if (unit === QUOTE && !this.#isEscaped) this.#isInString = !this.#isInString;
      this.#isEscaped = unit === BACKSLASH && !this.#isEscaped;
      if (unit > SPACE || this.#isInString) continue;
      kept += piece.slice(from, at);
      from = at + 1;
    }
    return kept + piece.slice(from);
  }
}

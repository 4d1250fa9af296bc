// JSON.stringify at its best.

import { target, write } from "./host.js";
import { NATIVE, type Work } from "./race.js";

type Peers = Record<string, Work>;

/** JSON.stringify and a write, for the value of each iteration. */
export function native(valueAt: (i: number) => unknown): Peers {
  return { [NATIVE]: (i) => write(JSON.stringify(valueAt(i))) };
}

/** Reading a character makes the engine flatten the string, as any use of it would. */
export const flat = (text: string): string => (text.charCodeAt(text.length >> 1) ? text : "");

/** NDJSON is fastest in writes of about this many characters. */
const WRITE_UNITS = 16384;

export function nativeLines(rows: unknown[]): number {
  let size = 0;
  let lines = "";
  for (const row of rows) {
    lines += `${JSON.stringify(row)}\n`;
    if (lines.length < WRITE_UNITS) continue;
    size += write(lines, size);
    lines = "";
  }
  return size + write(lines, size);
}

export async function nativeLinesOf(rows: AsyncIterable<unknown>): Promise<number> {
  let size = 0;
  let lines = "";
  for await (const row of rows) {
    lines += `${JSON.stringify(row)}\n`;
    if (lines.length < WRITE_UNITS) continue;
    size += write(lines, size);
    lines = "";
  }
  return size + write(lines, size);
}

/** Reads a stream of bytes or strings into the target. */
export async function collect(chunks: AsyncIterable<Uint8Array | string>): Promise<number> {
  let size = 0;
  for await (const chunk of chunks) {
    if (typeof chunk === "string") {
      size += write(chunk, size);
    } else {
      target.set(chunk, size);
      size += chunk.length;
    }
  }
  return size;
}

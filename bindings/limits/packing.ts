import type { Format } from "../values/format.js";
import type { EnvelopeBytes } from "./envelope.js";
import type { LinesOf } from "./intake.js";

/** The checked options of `batches`. */
export interface Packing {
  readonly format: Format;
  readonly maxItems: number;
  readonly maxWaitMs: number;
  readonly itemOverhead: number;
  /**
   * The bytes available for one batch's lines. In an array, each newline becomes a comma or the
   * closing bracket.
   */
  readonly room: number;
  /**
   * The bytes around each batch's array. It is undefined for batches of lines, which have no array.
   */
  readonly envelopeBytes: EnvelopeBytes | undefined;
  readonly signal: AbortSignal | undefined;
  readonly onDrop: ((item: unknown, error: unknown) => unknown) | undefined;
  readonly onUnsent: ((item: unknown) => unknown) | undefined;
  readonly linesOf: LinesOf | undefined;
}

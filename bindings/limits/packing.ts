import type { Format } from "../reader/format.js";
import type { Envelope } from "./envelope.js";

export type LinesOf = (item: unknown) => unknown;

/** The checked options of `batches`. */
export interface Packing {
  readonly format: Format;
  readonly maxBytes: number;
  /** About the most bytes that the record of a table's row may take. */
  readonly maxRecordBytes: number;
  readonly maxItems: number;
  readonly maxWaitMs: number;
  readonly itemOverhead: number;
  /**
   * The text around each batch's array. It is undefined for batches of lines, which have no array.
   */
  readonly envelope: Envelope | undefined;
  readonly signal: AbortSignal | undefined;
  readonly onDrop: ((item: unknown, error: unknown) => unknown) | undefined;
  readonly onUnsent: ((item: unknown) => unknown) | undefined;
  readonly linesOf: LinesOf | undefined;
}

// The little that is read of apache-arrow's objects, which are recognized by their shape alone.

export interface DataType {
  readonly typeId: number;
  readonly bitWidth: number;
  readonly isSigned: boolean;
  readonly precision: number;
  readonly scale: number;
  readonly unit: number;
  readonly timezone: string | null | undefined;
  readonly byteWidth: number;
  readonly listSize: number;
  readonly children: readonly Field[];
  readonly indices: DataType;
  readonly dictionary: DataType;
}

export interface Field {
  readonly name: string;
  readonly type: DataType;
}

/**
 * The buffers of one chunk of a column. Slicing cuts the values, the offsets, and the children of a
 * struct or a list of fixed size. It leaves the bitmaps, which are read from `offset`.
 */
export interface Data {
  readonly length: number;
  readonly offset: number;
  readonly nullCount: number;
  /** How many items of `values` apache-arrow takes for each cell. */
  readonly stride?: number;
  readonly nullBitmap?: ArrayBufferView;
  readonly valueOffsets?: ArrayBufferView;
  readonly values?: ArrayBufferView;
  readonly variadicBuffers?: readonly ArrayBufferView[];
  readonly children: readonly Data[];
  readonly dictionary?: { readonly data: readonly Data[] };
}

/** A `Table`, which has a struct's `Data` for each of its batches, or a `RecordBatch`, with one. */
export interface Table {
  readonly schema: { readonly fields: readonly Field[] };
  readonly data: Data | readonly Data[];
}

export function isTable(value: unknown): value is Table {
  const { schema, data } = Object(value) as Partial<Table>;
  return Array.isArray(schema?.fields) && typeof data === "object";
}

const NO_DATA: Data = { length: 0, offset: 0, nullCount: 0, children: [] };

/** A child that is missing has no cells, so reading one is an error like any other damage. */
export function childOf(data: Data, index: number): Data {
  return data.children[index] ?? NO_DATA;
}

export const NO_BYTES = /* @__PURE__ */ new Uint8Array();

/** The class of a buffer differs between versions, so its bytes are read. */
export function bytesIn(buffer: ArrayBufferView | undefined): Uint8Array {
  if (!buffer?.byteLength) return NO_BYTES;
  return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.byteLength);
}

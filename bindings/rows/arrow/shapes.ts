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
  readonly metadata?: ReadonlyMap<string, string>;
}

/**
 * The buffers of one chunk of a column. Slicing cuts the values, the offsets, and the children of a
 * struct or a list of fixed size. It leaves the bitmaps, which are read from `offset`.
 */
export interface Data {
  readonly type: DataType;
  readonly length: number;
  readonly offset: number;
  /** A getter, of which `structuredClone` keeps only `_nullCount`. That is -1 if it is not known. */
  readonly nullCount?: number;
  readonly _nullCount?: number;
  /** How many items of `values` apache-arrow takes for each cell. */
  readonly stride?: number;
  readonly nullBitmap?: ArrayBufferView;
  readonly valueOffsets?: ArrayBufferView;
  readonly values?: ArrayBufferView;
  readonly variadicBuffers?: readonly ArrayBufferView[];
  readonly children: readonly Data[];
  readonly dictionary?: Chunks;
}

/** A `Vector`. */
export interface Chunks {
  readonly data: readonly Data[];
  /** The index at which each chunk starts. */
  readonly _offsets?: ArrayLike<number>;
}

/** A `RecordBatch`, or a `Table` of them. */
export interface Table {
  readonly schema: { readonly fields: readonly Field[] };
  /** A struct for each record batch. A table's is a getter, which `structuredClone` drops. */
  readonly data?: Data | readonly Data[];
  readonly batches?: readonly { readonly data: Data }[];
}

export function isTable(value: unknown): value is Table {
  const { schema, data, batches } = Object(value) as Partial<Table>;
  return Array.isArray(schema?.fields) && typeof (batches ?? data) === "object";
}

/** A column of flechette has a type and chunks too, but they are laid out otherwise. */
export function isVector(value: unknown): value is Chunks & { readonly type: DataType } {
  const { type, data, numChildren } = Object(value) as Partial<
    Chunks & Data & { numChildren: number }
  >;
  return typeof type?.typeId === "number" && Array.isArray(data) && typeof numChildren === "number";
}

export function chunksOf({ batches, data }: Table): readonly Data[] {
  return batches?.map((batch) => batch.data) ?? [data!].flat();
}

export function emptyData(type: DataType): Data {
  return { type, length: 0, offset: 0, children: [] };
}

/** A child that is missing has no cells, so reading one is an error like any other damage. */
export function childOf(data: Data, index: number, { type }: Field): Data {
  return data.children[index] ?? emptyData(type);
}

export const NO_BYTES = /* @__PURE__ */ new Uint8Array();

/** The class of a buffer differs between versions, so its bytes are read. */
export function bytesIn(buffer: ArrayBufferView | undefined): Uint8Array {
  if (!buffer?.byteLength) return NO_BYTES;
  return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.byteLength);
}

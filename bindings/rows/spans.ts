// The bytes of one flat value, and the numbers that they hold.

export interface Span {
  bytes: Uint8Array;
  start: number;
  end: number;
}

const SCRATCH = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** Reads a little-endian integer. It is exact if it is a safe one. */
export function integerAt(bytes: Uint8Array, at: number, width: number, isSigned: boolean): number {
  const top = bytes[at + --width]!;
  let integer = isSigned ? (top << 24) >> 24 : top;
  while (width) integer = 256 * integer + bytes[at + --width]!;
  return integer;
}

export function bigintIn(span: Span, isSigned: boolean): bigint {
  const view = inScratch(span);
  return isSigned ? view.getBigInt64(0, true) : view.getBigUint64(0, true);
}

export function floatIn(span: Span): number {
  const view = inScratch(span);
  const width = span.end - span.start;
  if (width === 2) return halfIn(view);
  return width === 8 ? view.getFloat64(0, true) : view.getFloat32(0, true);
}

function inScratch({ bytes, start, end }: Span): DataView {
  for (let at = start; at < end; at++) SCRATCH.setUint8(at - start, bytes[at]!);
  return SCRATCH;
}

/** Reads a float of 16 bits: a sign, five bits of exponent, and ten of fraction. */
function halfIn(view: DataView): number {
  const bits = view.getUint16(0, true);
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  let size = exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24;
  if (exponent === 31) size = fraction ? NaN : Infinity;
  return bits >> 15 ? -size : size;
}

// Oracles and edge cases for numbers, shared with `npm run verify:numbers`.

const view = new DataView(new ArrayBuffer(8));

export function doubleOf(bits) {
  view.setBigUint64(0, bits);
  return view.getFloat64(0);
}

export function float32Of(bits) {
  view.setUint32(0, bits);
  return view.getFloat32(0);
}

export function neighbours(value, reach = 2) {
  view.setFloat64(0, value);
  const bits = view.getBigUint64(0);
  return Array.from({ length: 2 * reach + 1 }, (_, i) =>
    doubleOf(BigInt.asUintN(64, bits + BigInt(i - reach))),
  );
}

/** The shortest, then closest, then even decimal that rounds to a positive float32, in exact arithmetic. */
export function shortestFloat32(bits) {
  const biased = bits >>> 23;
  const significand = BigInt((bits & 0x7fffff) | (biased ? 0x800000 : 0));
  // Everything is a multiple of 2^-151 × 10^-50.
  const quarter = (1n << BigInt(Math.max(biased, 1) - 1)) * 10n ** 50n;
  const value = 4n * significand * quarter;
  const open = significand & 1n;
  const low = value - (biased > 1 && significand === 0x800000n ? 1n : 2n) * quarter + open;
  const high = value + 2n * quarter - open;
  for (let power = Math.ceil(Math.log10(float32Of(bits))) + 1; ; power--) {
    const step = (10n ** BigInt(power + 50)) << 151n;
    const below = value / step;
    const rest = value - below * step;
    const prefersBelow = 2n * rest < step || (2n * rest === step && below % 2n === 0n);
    for (const digits of prefersBelow ? [below, below + 1n] : [below + 1n, below]) {
      if (digits * step >= low && digits * step <= high)
        return String(Number(`${digits}e${power}`));
    }
  }
}

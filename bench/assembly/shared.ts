// What both programs have: the readings, which the host fills in, and a packet.

export const MASK = (1 << 16) - 1;
export const EPOCH: i64 = 1_766_000_000_000;
export const PACKET_BYTES = 1024;
export const PACKET = memory.data(PACKET_BYTES);
export const READINGS = memory.data((MASK + 10) * 8, 8);


@inline
export function reading(frame: i32, index: i32): f64 {
  return load<f64>(READINGS + ((((frame * 9) & MASK) + index) << 3));
}

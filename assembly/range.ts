/** Whether a value is in a range, ends included. It takes one comparison. */
@inline
export function isBetween(value: i32, first: i32, last: i32): bool {
  return <u32>(value - first) <= <u32>(last - first);
}

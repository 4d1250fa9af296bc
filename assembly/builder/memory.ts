// Checks the addresses that a program passes.

/** Whether `size` bytes from `address` on can be read and written without a trap. */
export function isInMemory(address: usize, size: usize): bool {
  // WAMR gives a whole page to a program that can ask for `memory.size`.
  const end: u64 = ASC_LOW_MEMORY_LIMIT ? ASC_LOW_MEMORY_LIMIT : (<u64>memory.size()) << 16;
  return <u64>address + size <= end;
}

/** Whether output may be written to a range. The address 0 is taken for a null pointer. */
@inline
export function isTarget(address: usize, size: usize): bool {
  return address != 0 && isInMemory(address, size);
}

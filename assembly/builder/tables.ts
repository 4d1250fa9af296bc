// Reads a Set or a Map where it lies. Their `keys()` and `values()` allocate, and under the stub
// runtime that memory would never come back. Both keep their entries in order of insertion.

@unmanaged
export class SetEntry<K> {
  key: K;
  link: usize;
}


@unmanaged
export class MapEntry<K, V> {
  key: K;
  value: V;
  link: usize;
}

/** In the link of an entry that has been deleted. */
const DELETED = 1;

/** How many entries there are, with the deleted ones. */
export function countEntries<T>(table: T): i32 {
  return load<i32>(changetype<usize>(table), offsetof<T>("entriesOffset"));
}

/** Null if it has been deleted. `widest` is the size of its widest field. */
export function entryAt<T, Entry>(table: T, index: i32, widest: usize): Entry | null {
  const alignment = max(widest, sizeof<usize>());
  const size = (offsetof<Entry>() + alignment - 1) & -alignment;
  const entry = load<usize>(changetype<usize>(table), offsetof<T>("entries")) + size * index;
  const isDeleted = load<usize>(entry, offsetof<Entry>("link")) & DELETED;
  return isDeleted ? null : changetype<Entry>(entry);
}

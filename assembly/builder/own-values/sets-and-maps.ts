// Reads a Set or a Map in the standard library's private layout. Their `keys()` and `values()`
// allocate, and under the stub runtime that memory is never freed. Both keep their entries in one
// buffer, in order of insertion. A deleted entry stays there, marked, until a rehash moves the
// others to a new buffer.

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

/** The bit in the link of an entry that has been deleted. */
const DELETED = 1;

/** The number of entries, including the deleted ones. */
export function countEntries<T>(table: T): i32 {
  return load<i32>(changetype<usize>(table), offsetof<T>("entriesOffset"));
}

/** The buffer of entries. While the caller holds it, no later buffer can get its address. */
export function entriesOf<T>(table: T): ArrayBuffer {
  return changetype<ArrayBuffer>(load<usize>(changetype<usize>(table), offsetof<T>("entries")));
}

/** Returns an entry, or null if it has been deleted. */
export function entryAt<T, Entry>(entries: ArrayBuffer, index: i32): Entry | null {
  const entry = addressOf<T, Entry>(entries, index);
  const isDeleted = load<usize>(entry, offsetof<Entry>("link")) & DELETED;
  return isDeleted ? null : changetype<Entry>(entry);
}

/** Whether the first `count` keys of `earlier` still have their indexes in the table. */
export function keepsPlaces<T, Entry>(table: T, earlier: ArrayBuffer, count: i32): bool {
  const entries = entriesOf(table);
  if (entries == earlier) return true;
  if (countEntries(table) < count) return false;
  for (let i = 0; i < count; i++) {
    const keyBytes = sizeof<indexof<T>>();
    if (memory.compare(addressOf<T, Entry>(entries, i), addressOf<T, Entry>(earlier, i), keyBytes))
      return false;
  }
  return true;
}

/** An entry's size is a multiple of the size of its widest field. */
function addressOf<T, Entry>(entries: ArrayBuffer, index: i32): usize {
  let alignment = max(sizeof<indexof<T>>(), sizeof<usize>());
  if (changetype<T>(0) instanceof Map) alignment = max(alignment, sizeof<valueof<T>>());
  const size = (offsetof<Entry>() + alignment - 1) & -alignment;
  return changetype<usize>(entries) + size * index;
}

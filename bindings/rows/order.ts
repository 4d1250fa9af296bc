import type { Format } from "../reader/format.js";

/** Applies a list of keys and `sortKeys` to a table's columns, as `readRecord` does to members. */
export function inWrittenOrder<Named extends { readonly name: string }>(
  columns: Named[],
  { keyList, sortKeys }: Format,
): Named[] {
  const byName = new Map(columns.map((column) => [column.name, column]));
  const written = [...(keyList ?? byName.keys())].flatMap((name) => byName.get(name) ?? []);
  return sortKeys ? written.sort((a, b) => (a.name < b.name ? -1 : 1)) : written;
}

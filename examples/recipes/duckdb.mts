// docs/databases.md explains this recipe.

import * as duckdb from "@duckdb/node-api";
import { asBase64, asPages, asRows, deferred, raw, stringify } from "jemi-wasm";

const isoTime = (text: string) => text.replace(/ (?=\d)/, "T").replace(/T.*[+-]\d\d$/, "$&:00");
const shortFloat = (value: number) => raw(stringify(Float32Array.of(value)).slice(1, -1));

const exact: duckdb.DuckDBValueConverter<unknown> = (value, type, convert) => {
  const kind = duckdb.DuckDBTypeId[type.typeId];
  if (value === null) return null;
  if (type.alias === "JSON" || kind === "DECIMAL") return raw(`${value}`);
  if (kind === "FLOAT" && Number.isFinite(value)) return shortFloat(value as number);
  if (typeof value !== "object") return value;
  if (value instanceof duckdb.DuckDBBlobValue) return asBase64(value.bytes);
  if ("isFinite" in value && !value.isFinite) return NaN;
  if (kind.startsWith("TIMESTAMP")) return isoTime(`${value}`);
  return duckdb.JsonDuckDBValueConverter(value, type, convert as never);
};

export function query(
  instance: duckdb.DuckDBInstance,
  text: string,
  values?: duckdb.DuckDBValue[],
) {
  async function* pages(signal: AbortSignal) {
    const connection = await instance.connect();
    // An interrupt that comes before the query has begun is lost, so it is repeated.
    const timer = setInterval(() => signal.aborted && connection.interrupt(), 20);
    let result;
    try {
      result = await connection.stream(text, values);
      // A chunk's own types lack the alias `JSON`, so those of the result are used.
      const [names, types] = [result.deduplicatedColumnNames(), result.columnTypes()];
      for await (const chunk of result) {
        const columnAt = (index: number) =>
          chunk.getColumnValues(index).map((value) => exact(value, types[index]!, exact));
        yield asRows(Object.fromEntries(names.map((name, index) => [name, columnAt(index)])));
      }
    } finally {
      clearInterval(timer);
      result?.closeSync();
      connection.closeSync();
    }
  }
  return asPages(deferred(pages));
}

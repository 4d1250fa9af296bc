// Recognizes an Arrow table that has not been given to `asRows`. Its own iterator would round decimals
// and times, or write them as strings of their raw integers.

import { hasMethod, probe } from "../reader/json-rules.js";
import type { Source } from "./source.js";

export const OF_FLECHETTE =
  "A table of flechette must be converted: write asRows(arrow.tableFromIPC(flechette.tableToIPC(it)))";

const NOT_WRAPPED = "An Arrow table or record batch is written only through asRows(it)";

/** Returns the message for a source that is the iterator of a table or a record batch. */
export function tableRefusalOf({ value, isCollection }: Source): string | undefined {
  if (isCollection || !hasMethod(value, "getChildAt") || !probe(value, "schema")) return undefined;
  return probe(value, "data") ? NOT_WRAPPED : OF_FLECHETTE;
}

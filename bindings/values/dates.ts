// Tells when the module may write a date itself. The built-in `toJSON` calls three more methods,
// and a program may replace any of the four, at any time, on the prototype or on one date.

/** Equals no method of any value. */
const REPLACED = {};

/** The method that dates have now, unless a program has replaced it already. */
function builtIn(key: keyof Date, name: string): unknown {
  const method: unknown = Date.prototype[key];
  const source = typeof method === "function" ? Function.prototype.toString.call(method) : "";
  return source.replace(/\s/g, "") === `function${name}(){[nativecode]}` ? method : REPLACED;
}

export const DATE_TO_JSON = /* @__PURE__ */ builtIn("toJSON", "toJSON");
const TO_PRIMITIVE = /* @__PURE__ */ builtIn(Symbol.toPrimitive, "[Symbol.toPrimitive]");
const VALUE_OF = /* @__PURE__ */ builtIn("valueOf", "valueOf");
const TO_ISO_STRING = /* @__PURE__ */ builtIn("toISOString", "toISOString");

/** For a value whose `toJSON` is `DATE_TO_JSON`: its time, if that is all that its text depends on. */
export function plainTimeOf(date: Date): number | undefined {
  const isPlain =
    date[Symbol.toPrimitive] === TO_PRIMITIVE &&
    date.valueOf === VALUE_OF &&
    date.toISOString === TO_ISO_STRING;
  try {
    return isPlain ? (VALUE_OF as () => number).call(date) : undefined;
  } catch {
    return undefined; // it only inherits from a date
  }
}

/** Stands for a plain date on the slow path. */
export class Time {
  constructor(readonly milliseconds: number) {}
}

// Tells when the module may write a date itself. The built-in `toJSON` calls three more methods,
// and a program may replace any of the four, at any time, on the prototype or on one date.

import { tagOf } from "./json-rules.js";

/** Equals no method of any value. */
const REPLACED = {};

type Methods = Record<"toJSON" | "toPrimitive" | "valueOf" | "toISOString", unknown>;

/** The methods that a date has now, except those that a program has replaced already. */
function builtInsOf(date: Date): Methods {
  function builtIn(method: unknown, name: string): unknown {
    const source = typeof method === "function" ? Function.prototype.toString.call(method) : "";
    return source.replace(/\s/g, "") === `function${name}(){[nativecode]}` ? method : REPLACED;
  }
  return {
    toJSON: builtIn(date.toJSON, "toJSON"),
    toPrimitive: builtIn(date[Symbol.toPrimitive], "[Symbol.toPrimitive]"),
    valueOf: builtIn(date.valueOf, "valueOf"),
    toISOString: builtIn(date.toISOString, "toISOString"),
  };
}

const THIS_REALM = /* @__PURE__ */ builtInsOf(Date.prototype);
/** Those of other realms, by their `toJSON`. */
const foreign = /* @__PURE__ */ new WeakMap<object, Methods>();

function foreignBuiltIns(value: object, toJson: object): Methods | undefined {
  if (value instanceof Object) return undefined;
  if (!foreign.has(toJson) && tagOf(value) === "[object Date]")
    foreign.set(toJson, builtInsOf(Object.getPrototypeOf(value) ?? value));
  return foreign.get(toJson);
}

/** The time of a date that has this `toJSON`, if that is all that its text depends on. */
export function plainTimeOf(value: unknown, toJson: unknown): number | undefined {
  if (typeof toJson !== "function") return undefined;
  const date = value as Date;
  const methods = toJson === THIS_REALM.toJSON ? THIS_REALM : foreignBuiltIns(date, toJson);
  const isPlain =
    methods?.toJSON === toJson &&
    date[Symbol.toPrimitive] === methods.toPrimitive &&
    date.valueOf === methods.valueOf &&
    date.toISOString === methods.toISOString;
  try {
    return isPlain ? timeOfDate(date) : undefined;
  } catch {
    return undefined; // it only inherits from a date
  }
}

export function timeOfDate(date: Date): number {
  return (THIS_REALM.valueOf as () => number).call(date);
}

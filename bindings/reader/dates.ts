// Decides whether the module may format a date itself. The built-in `toJSON` calls three more
// methods, and a program may replace any of the four, at any time, on the prototype or on one date.

import { isBuiltIn, tagOf } from "./json-rules.js";

/** Stands for a method that was already replaced. No value's method is equal to it. */
const REPLACED = {};

type Methods = Record<"toJSON" | "toPrimitive" | "valueOf" | "toISOString", unknown>;

/** Returns a date's four methods, with REPLACED for any that is not the built-in one. */
function builtInsOf(date: Date): Methods {
  const builtIn = (method: unknown, name: string): unknown =>
    isBuiltIn(method, name) ? method : REPLACED;
  return {
    toJSON: builtIn(date.toJSON, "toJSON"),
    toPrimitive: builtIn(date[Symbol.toPrimitive], "[Symbol.toPrimitive]"),
    valueOf: builtIn(date.valueOf, "valueOf"),
    toISOString: builtIn(date.toISOString, "toISOString"),
  };
}

const THIS_REALM = /* @__PURE__ */ builtInsOf(Date.prototype);
/** The built-in methods of other realms, keyed by their `toJSON`. */
const foreign = /* @__PURE__ */ new WeakMap<object, Methods>();

function foreignBuiltIns(value: object, toJson: object): Methods | undefined {
  if (value instanceof Object) return undefined;
  if (!foreign.has(toJson) && tagOf(value) === "[object Date]")
    foreign.set(toJson, builtInsOf(Object.getPrototypeOf(value) ?? value));
  return foreign.get(toJson);
}

/**
 * Returns a date's milliseconds if all four of its methods are the built-in ones, and otherwise
 * undefined.
 */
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
    return undefined; // it inherits from a date, but is not one
  }
}

export function timeOfDate(date: Date): number {
  return (THIS_REALM.valueOf as () => number).call(date);
}

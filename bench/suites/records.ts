// Records as drivers, parsers, sandboxes and older frameworks make them.

import { encodeInto } from "jemi-wasm";
import { type Person, dated, people } from "../data.js";
import { inAnotherRealm, target, write } from "../host.js";
import { native } from "../peers.js";
import { NATIVE, race } from "../race.js";
import { meetOtherShapes } from "../shapes.js";

meetOtherShapes();

const withoutPrototype = (row: object): unknown => Object.assign(Object.create(null), row);

const copyThere = inAnotherRealm<(rows: object[]) => unknown>(`(rows) =>
  Array.from(rows, ({ id, name, email, city, age, balance, active, created, updated }) => (
    { id, name, email, city, age, balance, active, created: new Date(+created), updated: new Date(+updated) }
  ))`);

/** Methods that are assigned to a prototype are enumerable. */
function Model(this: Person, person: Person): void {
  Object.assign(this, person);
}
for (let index = 0; index < 70; index++) Model.prototype[`method${index}`] = (): number => index;

for (const [name, rows] of Object.entries({
  "rows with two dates and no prototype": dated.map(withoutPrototype),
  "rows with two dates, of another realm": copyThere?.(dated),
  "people with no prototype": people.map(withoutPrototype),
  "people of a class with 70 enumerable methods": people.map((it) =>
    Reflect.construct(Model, [it]),
  ),
})) {
  if (rows)
    await race(
      name,
      () => encodeInto(rows, target),
      native(() => rows),
    );
}

const replacer = (key: string, value: unknown): unknown => (key === "email" ? "hidden" : value);
await race("people with a replacer", () => encodeInto(people, target, { replacer }), {
  [NATIVE]: () => write(JSON.stringify(people, replacer)),
});

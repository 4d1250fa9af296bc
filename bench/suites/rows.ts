// Rows through a template: one a call, and many by `each`.

import { type BaseNode, createPool } from "jemi-wasm";
import { Flag } from "../../assembly/abi.js";
import { Template, setNumber, setText } from "../barest.js";
import { type Person, type Sample, people, samples } from "../data.js";
import { native, nativeLines } from "../peers.js";
import { target } from "../host.js";
import { BAREST, NATIVE, race } from "../race.js";
import { meetOtherShapes } from "../shapes.js";

const LINES = { lines: true };

meetOtherShapes();
const pool = createPool();

const row = pool.object(people[0]!);
const [id, age, balance] = [row.get("id"), row.get("age"), row.get("balance")];
const [name, email, city] = [row.get("name"), row.get("email"), row.get("city")];
const [joined, active] = [row.get("joined"), row.get("active")];

function fillPerson(person: Person): BaseNode {
  id.set(person.id);
  name.set(person.name);
  email.set(person.email);
  city.set(person.city);
  age.set(person.age);
  balance.set(person.balance);
  joined.set(person.joined);
  active.set(person.active);
  return row;
}

const bareRow = new Template(people[0]!);

function fillBarePerson(person: Person): Template<Person> {
  const { places } = bareRow;
  setNumber(places.id, person.id);
  setText(places.name, person.name);
  setText(places.email, person.email);
  setText(places.city, person.city);
  setNumber(places.age, person.age);
  setNumber(places.balance, person.balance);
  setNumber(places.joined, person.joined);
  setNumber(places.active, person.active ? 1 : 0);
  return bareRow;
}

const line = pool.object(samples[0]!);
const [time, speed, count] = [line.get("time"), line.get("speed"), line.get("count")];
const [x, y, z] = [line.get("x"), line.get("y"), line.get("z")];

function fillSample(sample: Sample): BaseNode {
  time.set(sample.time);
  x.set(sample.x);
  y.set(sample.y);
  z.set(sample.z);
  speed.set(sample.speed);
  count.set(sample.count);
  return line;
}

const bareLine = new Template(samples[0]!);

function fillBareSample(sample: Sample): Template<Sample> {
  const { places } = bareLine;
  setNumber(places.time, sample.time);
  setNumber(places.x, sample.x);
  setNumber(places.y, sample.y);
  setNumber(places.z, sample.z);
  setNumber(places.speed, sample.speed);
  setNumber(places.count, sample.count);
  return bareLine;
}

async function raceEach<Row extends object>(
  kind: string,
  rows: Row[],
  fill: (row: Row) => BaseNode,
  fillBare: (row: Row) => Template<Row>,
): Promise<void> {
  const each = pool.each(rows, fill);
  const plain = new Uint8Array(target.buffer); // whose views are made sooner than a Buffer's
  await race(`${kind} through each, as NDJSON`, () => each.emitInto(target, LINES), {
    [NATIVE]: () => nativeLines(rows),
    [BAREST]: () => rows.reduce((size, it) => size + fillBare(it).write(Flag.Lines, size), 0),
    "set and emitInto by hand": () =>
      rows.reduce((size, it) => size + fill(it).emitInto(plain.subarray(size), LINES), 0),
  });
}

const personAt = (i: number): Person => people[i % people.length]!;
await race("one person through a template", (i) => fillPerson(personAt(i)).emitInto(target), {
  ...native(personAt),
  [BAREST]: (i) => fillBarePerson(personAt(i)).write(0, 0),
});
await raceEach("people", people, fillPerson, fillBarePerson);
await raceEach("six numbers", samples, fillSample, fillBareSample);

// Columns written as rows, against a plain loop that builds the records for JSON.stringify.

import { asRows, encodeInto } from "jemi-wasm";
import { EPOCH, measurement, people } from "../data.js";
import { target, write } from "../host.js";
import { NATIVE, race } from "../race.js";
import { meetOtherShapes } from "../shapes.js";

const ROWS = 20_000;

meetOtherShapes();

const measurements = (): Float64Array => Float64Array.from({ length: ROWS }, measurement);
const id = Int32Array.from({ length: ROWS }, (_, row) => 100_000 + row);
const time = Float64Array.from({ length: ROWS }, (_, row) => EPOCH + 1000 * row);
const [x, y, z] = [measurements(), measurements(), measurements()];
const persons = Array.from({ length: ROWS }, (_, row) => people[row % people.length]!);
const name = persons.map((person) => person.name);
const city = persons.map((person) => person.city);
const active = persons.map((person) => person.active);

// Each peer has a loop of its own, so that the engine sees only one shape in it.

await race("five columns of numbers", () => encodeInto(asRows({ id, time, x, y, z }), target), {
  [NATIVE]() {
    const rows = new Array<object>(ROWS);
    for (let i = 0; i < ROWS; i++)
      rows[i] = { id: id[i], time: time[i], x: x[i], y: y[i], z: z[i] };
    return write(JSON.stringify(rows));
  },
});

await race(
  "columns of a date and three numbers",
  () => encodeInto(asRows({ time, x, y, z }, { dates: ["time"] }), target),
  {
    [NATIVE]() {
      const rows = new Array<object>(ROWS);
      for (let i = 0; i < ROWS; i++)
        rows[i] = { time: new Date(time[i]!), x: x[i], y: y[i], z: z[i] };
      return write(JSON.stringify(rows));
    },
  },
);

await race(
  "columns of two numbers, two strings and a bool",
  () => encodeInto(asRows({ id, x, name, city, active }), target),
  {
    [NATIVE]() {
      const rows = new Array<object>(ROWS);
      for (let i = 0; i < ROWS; i++)
        rows[i] = { id: id[i], x: x[i], name: name[i], city: city[i], active: active[i] };
      return write(JSON.stringify(rows));
    },
  },
);

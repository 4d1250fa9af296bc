// The values that the suites serialize. They are the same in every run.

import { readBytes, settings } from "./host.js";

let state = 2026;
export const random = (): number => (state = (state * 48271) % 2147483647) / 2147483647;
const pick = <T>(choices: T[]): T => choices[Math.floor(random() * choices.length)]!;

export const EPOCH = 1_766_000_000_000;
const ROWS = 2000;

/** A measurement with three decimals. */
export const measurement = (): number => Math.round(random() * 1e6) / 1e3;

const GIVEN = [
  "Amara",
  "Björn",
  "Carmen",
  "Dmitri",
  "Élodie",
  "Farid",
  "Grace",
  "Hiroshi",
  "Ingrid",
];
const FAMILY = ["Adeyemi", "Becker", "Castillo", "Dvořák", "Eriksen", "Fontaine", "Gallagher"];
const CITIES = [
  "Amsterdam, NL",
  "São Paulo, BR",
  "Wellington, NZ",
  "San Francisco, US",
  "Nairobi, KE",
];

/** Through JSON, so that strings are flat, as a driver or a parser gives them. */
const loaded = <T>(value: T): T => JSON.parse(JSON.stringify(value)) as T;

/** Four numbers, a bool, and three strings of 10 to 25 characters, some not ASCII. */
export const people = loaded(
  Array.from({ length: ROWS }, (_, index) => ({
    id: 100_000 + index,
    name: `${pick(GIVEN)} ${pick(FAMILY)}`,
    email: `user${Math.floor(random() * 1e6)}@example.com`,
    city: pick(CITIES),
    age: 18 + Math.floor(random() * 60),
    balance: Math.round(random() * 1e6) / 100,
    joined: EPOCH - Math.floor(random() * 1e11),
    active: random() < 0.5,
  })),
);
export type Person = (typeof people)[number];

const vector = (): Record<"x" | "y" | "z", number> => ({
  x: measurement(),
  y: measurement(),
  z: measurement(),
});

/** Eleven numbers in nested objects, a bool and one short string. */
export const readings = loaded(
  Array.from({ length: ROWS }, (_, index) => ({
    device: `pump-${index % 17}`,
    sequence: index,
    timestamp: EPOCH + index,
    temperature: measurement(),
    humidity: measurement(),
    pressure: measurement(),
    acceleration: vector(),
    rotation: vector(),
    running: random() < 0.9,
  })),
);

/** Six numbers and nothing else. */
export const samples = loaded(
  Array.from({ length: ROWS }, (_, index) => ({
    time: EPOCH + index,
    ...vector(),
    speed: measurement(),
    count: index,
  })),
);
export type Sample = (typeof samples)[number];

/** People as a database driver gives them, with two dates. */
export const dated = people.map(({ id, name, email, city, age, balance, joined, active }) => {
  const [created, updated] = [new Date(joined), new Date(joined + Math.floor(random() * 1e9))];
  return { id, name, email, city, age, balance, active, created, updated };
});

/** The JSON files that the suite was given. */
export const documents = await Promise.all(
  settings.documents.map(async (path) => {
    const source = await readBytes(path);
    // Each node but the last takes at least two bytes of the file, and no string grows.
    const capacities = {
      nodes: (source.length >> 1) + 1,
      stringBytes: source.length,
      bufferBytes: 16384,
    };
    const value: unknown = JSON.parse(new TextDecoder().decode(source));
    return { name: path.split(/[\\/]/).at(-1)!, capacities, value };
  }),
);

export async function* cursorOver<Row>(rows: Row[]): AsyncGenerator<Row> {
  for (const row of rows) yield row;
}

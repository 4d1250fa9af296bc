// jemi's three classic ways to build one document.

import { createPool } from "jemi-wasm";

/** @type {[string, number, number, number][]} */
const COLORS = [
  ["yellow", 255, 255, 0],
  ["cyan", 0, 255, 255],
  ["magenta", 255, 0, 255],
];

/** @returns {string} */
function inOneExpression() {
  const j = createPool({ nodes: 30 });
  // prettier-ignore
  const document = j.object("colors", j.object(
    "yellow", j.array(255, 255, 0),
    "cyan", j.array(0, 255, 255),
    "magenta", j.array(255, 0, 255),
  ));
  return document.toString();
}

/** @returns {string} */
function pieceByPiece() {
  const j = createPool({ nodes: 30 });
  const colors = j.object();
  for (const [name, ...channels] of COLORS) {
    const rgb = j.array();
    for (const channel of channels) rgb.append(j.integer(channel));
    colors.append(j.list(j.string(name), rgb));
  }
  return j.object().append(j.list("colors", colors)).toString();
}

/** @returns {string} */
function fromATemplate() {
  const j = createPool({ nodes: 60 });
  const [key, red, green, blue] = [j.string(""), j.integer(0), j.integer(0), j.integer(0)];
  const template = j.list(key, j.array(red, green, blue));
  const colors = j.object();
  for (const [name, r, g, b] of COLORS) {
    key.set(name);
    red.set(r);
    green.set(g);
    blue.set(b);
    colors.append(template.copy());
  }
  return j.object({ colors }).toString();
}

console.log(inOneExpression());
console.log(pieceByPiece());
console.log(fromATemplate());

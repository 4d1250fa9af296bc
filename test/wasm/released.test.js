// Whatever test/surface/released.json lists must stay as it is. That file is no snapshot, so
// `vitest -u` cannot silence this test. A release adds its new names to it by hand.

import { asRows, batches, createPool, stream } from "jemi-wasm";
import { expect, inject, test } from "vitest";
import * as abi from "../../assembly/abi.ts";
import { jemi as command } from "../support/command.js";
import { fails } from "../support/expect.js";
import { assemblyMembers, packageExports, read, wasmExports } from "../support/surface.js";

const released = JSON.parse(read("test/surface/released.json"));
const words = (text) => text.match(/\w+/g);
const declared = (name) => read(`build/types/bindings/${name}.d.ts`);

/** The options that a call lists when it refuses an unknown one. */
function optionsOf(call) {
  const { message } = fails("WRONG_TYPE", () => call({ maxBytes: 9, unknown: 1 }));
  return words(message.split(": use ")[1]);
}

/** Each member of the AssemblyScript library, as in `Pool.init`. */
function qualifiedMembers() {
  let owner;
  return assemblyMembers().flatMap((line) => {
    const member = /^ {2}(?:get )?(\w+)/.exec(line)?.[1];
    if (!member) owner = /class (\w+)/.exec(line)[1];
    return member ? [`${owner}.${member}`] : [];
  });
}

const NAMES = {
  exports: packageExports,
  types: () => words(declared("index").replace(/ from ".*"/g, "")),
  errorCodes: () => words(/export type ErrorCode =([^;]*)/.exec(declared("errors"))[1]),
  poolOptions: () => optionsOf(createPool),
  outputOptions: () => optionsOf((options) => stream([], options)),
  batchOptions: () => optionsOf((options) => batches([], options)),
  rowOptions: () => words(fails("WRONG_TYPE", () => asRows({}, { unknown: 1 })).message),
  wasm: () => wasmExports(inject("wasm")),
  assemblyExports: () =>
    words(
      read("assembly/index.ts")
        .match(/^export {[^}]*/gm)
        .join(),
    ),
  assemblyMembers: qualifiedMembers,
};

test.each(Object.keys(NAMES))("no released name is missing from %s", (group) => {
  const present = NAMES[group]();
  expect(released[group].filter((name) => !present.includes(name))).toEqual([]);
});

test("every released constant of the ABI has its value", () => {
  expect({ ...abi }).toMatchObject(released.abi);
});

test("the command knows every released flag", () => {
  const isUnknown = (flag) => command([flag]).stderr.includes("unknown flag");
  expect([...released.flags, "--no-such-flag"].filter(isUnknown)).toEqual(["--no-such-flag"]);
});

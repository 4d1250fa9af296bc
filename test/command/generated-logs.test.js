// Whole logs, generated with the rows that they hold.

import fc from "fast-check";
import { expect, test } from "vitest";
import { jemi, printed } from "../support/command.js";
import { logs } from "../support/logs.js";
import { check } from "../support/property.js";

const ALL = ["stray", "comment", "restart", "join"];
const ofType = (log, ...types) => log.lines.filter(({ type }) => types.includes(type));
const sharedNames = ({ fields, header }) => header.filter((name) => fields.includes(name));
const stdoutOf = (log) => printed(...ofType(log, "row").map((row) => row.printed)).stdout;

/** Whether the message has at most one of the header's names, which is neither the first nor all that is used. */
function isHarmless(log, line) {
  const [name, other] = sharedNames(line);
  return !other && name !== line.header[0] && `${log.used}` !== name;
}

/** Whether the first header can be told from the comment above it. */
const startsClearly = ({ lines: [first], used }) =>
  first.type === "header" || !used.every((name) => first.fields.includes(name));

test("a log of numbers is read whole, among stray messages, comments, units and restarts", () => {
  const ordinary = logs("stray", "comment", "restart").filter(
    (log) =>
      !log.isText &&
      startsClearly(log) &&
      ofType(log, "stray", "comment").every((line) => isHarmless(log, line)) &&
      ofType(log, "stray").every(({ fields }) => fields.every((it) => typeof it === "string")),
  );
  const property = fc.property(ordinary, (log) => {
    const { status, stdout } = jemi([...log.parameters, "--skip-bad"], log.input);
    expect({ status, stdout }).toEqual({ status: 0, stdout: stdoutOf(log) });
  });
  check(2000, property);
});

test("joined files of numbers are read whole, if each header has two names of the one before", () => {
  const joined = logs("join", "restart").filter(
    (log) =>
      !log.isText &&
      ofType(log, "units").every((line) => !sharedNames(line).length) &&
      startsClearly(log) &&
      ofType(log, "header").every(
        (line, i, headers) =>
          log.used.every((name) => line.fields.includes(name)) &&
          headers.slice(0, i).every(({ fields }) => sharedNames({ ...line, header: fields })[1]),
      ),
  );
  const property = fc.property(joined, (log) => {
    const { status, stdout } = jemi(log.parameters, log.input);
    expect({ status, stdout }).toEqual({ status: 0, stdout: stdoutOf(log) });
  });
  check(1500, property);
});

test("a table of words is read whole, if no row has two of the header's names or all of them", () => {
  const words = logs("restart").filter(
    (log) =>
      log.values !== "numbers" &&
      startsClearly(log) &&
      ofType(log, "header").every(({ text }) => !text.startsWith("#")) &&
      !log.parameters.includes("--units=1") &&
      ofType(log, "row").every((row) => sharedNames(row).length < Math.min(row.header.length, 2)),
  );
  const property = fc.property(words, (log) => {
    const { status, stdout } = jemi(log.parameters, log.input);
    expect({ status, stdout }).toEqual({ status: 0, stdout: stdoutOf(log) });
  });
  check(1500, property);
});

test("in any log, what a line prints is out before the next line is read", () => {
  const property = fc.property(logs(...ALL), (log) => {
    const parameters = [...log.parameters, "--skip-bad"];
    const input = Buffer.from(log.input);
    const onRead = (stdout, taken) => {
      if (input[taken - 1] === 0x0a)
        expect(stdout).toBe(jemi(parameters, input.subarray(0, taken)).stdout);
    };
    expect(jemi(parameters, input, { step: 1, onRead }).stdout).toBe(
      jemi(parameters, input).stdout,
    );
  });
  check(300, property);
});

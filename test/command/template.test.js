import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { almostJson, parses } from "../support/almost-json.js";
import { jemi, printed } from "../support/command.js";
import { check, text } from "../support/property.js";

const refused = (status, message) => ({
  status,
  stdout: "",
  stderr: expect.stringMatching(message),
});
const argument = (arbitrary) =>
  arbitrary.filter((item) => item.isWellFormed() && !item.includes("\0"));

describe("placeholders", () => {
  test("placeholders in quotes are strings and keys, and may repeat or be skipped", () => {
    expect(jemi([' { "$3" : [ $1, "$1", 1.50, "US$", "\\u00241" ] } ', "7", "", 'a"\\'])).toEqual(
      printed('{"a\\"\\\\":[7,"7",1.50,"US$","\\u00241"]}'),
    );
  });

  test("any text that fills a string stays text", () => {
    const value = fc.oneof(argument(text()), fc.constantFrom("--rows", "--help", "--", "$1"));
    check(
      500,
      fc.property(value, (item) => {
        expect(jemi(['{"$1":"$1"}', item])).toEqual(
          printed(`{${JSON.stringify(item)}:${JSON.stringify(item)}}`),
        );
      }),
    );
  });

  test.each([
    ["21.50", "21.50"],
    ["+5", "5"],
    [".5", "0.5"],
    ["-.5", "-0.5"],
    ["5.", "5"],
    ["007", "7"],
    ["-000", "-0"],
    ["00.10", "0.10"],
    ["1E+05", "1E+05"],
    ["5.e-3", "5e-3"],
    [" \t1\r\n", "1"],
    ["\u00a01", "1"],
    ["\u22123", "-3"],
    [
      "12345678901234567890123.000000000000000000001",
      "12345678901234567890123.000000000000000000001",
    ],
    ["TRUE", "true"],
    [" False", "false"],
    ["NULL", "null"],
    ["", "null"],
    [" ", "null"],
    ["NaN", "null"],
    ["-nan", "null"],
    ["inf", "null"],
    ["-Infinity", "null"],
  ])("the bare value %j prints as %s", (value, json) => {
    expect(jemi(["$1", value])).toEqual(printed(json));
  });

  test.each([
    "abc",
    "-",
    ".",
    "1e",
    "1e+",
    "e1",
    "1.2.3",
    "0x10",
    "1 2",
    "--1",
    "-true",
    '1,"admin":true',
  ])("the bare value %j is refused", (value) =>
    expect(jemi(["[1,$1]", value])).toEqual(refused(1, /^jemi: value 1: .* is not a number/)),
  );

  test("a bare value is refused, or means what it did", () => {
    check(
      3000,
      fc.property(fc.string({ unit: fc.constantFrom(..."-+.eE019 "), maxLength: 7 }), (value) => {
        const { status, stdout } = jemi(["$1", value]);
        expect(status).toBe(+Number.isNaN(Number(value)));
        if (!status) expect(JSON.parse(stdout)).toBe(value.trim() ? Number(value) : null);
      }),
    );
  });

  test("a message shows the value, escaped and cut short", () => {
    expect(jemi(["$1", `\x1b[2J${"x".repeat(999)}`]).stderr).toMatch(
      /^[ -~]*"\\u001b\[2Jx{1,60}"\.\.\.[ -~]*\n$/,
    );
    expect(jemi(['"$1"', Buffer.of(0xe9)])).toEqual(refused(1, /not UTF-8/));
  });
});

describe("templates", () => {
  test.each([
    ["", /character 1: it ends too soon/],
    ["{a:1}", /character 2: .*single quotes/],
    ['{"t":$1e-3}', /character 8: this is not JSON; a likely cause is/],
    ["[$1$1]", /character 4/],
    ["-$1", /not JSON/],
    ["$1.5", /not JSON/],
    ["{$1:1}", /not JSON/],
    ['["é",$]', /character 6/],
    ['"\\$1"', /part of an escape/],
    ['"\\u00$1"', /part of an escape/],
    ["$0", /\$1 to/],
    ["$99999999999", /\$1 to/],
    ["${a", /name and }/],
    ['["${a","}"]', /name and }/],
    ["${ }", /name and }/],
    ["[".repeat(4097), /4096 levels/],
    [`[${"$1,".repeat(1025)}1]`, /1024 placeholders/],
    ["${a}", /--rows/],
  ])("a bad template gets status 2: %#", (template, message) => {
    expect(jemi(["--", template, "1"])).toEqual(refused(2, message));
  });

  test("a template is valid exactly when JSON.parse says so", () => {
    check(
      5000,
      fc.property(
        argument(almostJson).filter((json) => !json.includes("$")),
        (json) => {
          const { status, stdout } = jemi(["--", json]);
          expect(status).toBe(parses(json) ? 0 : 2);
          if (!status) expect(JSON.parse(stdout)).toEqual(JSON.parse(json));
        },
      ),
    );
  });

  test("whatever a template holds, the output is JSON or nothing", () => {
    const unit = fc.constantFrom(...'[]{}:,"\\$ 1', "$1", '"$1"', "${a}", "[$1", "$1]");
    check(
      5000,
      fc.property(fc.string({ unit, maxLength: 6 }), (template) => {
        const { status, stdout } = jemi(["--rows", template], "a\n5\n");
        expect(status === 2 ? stdout === "" : stdout.split("\n").slice(0, -1).every(parses)).toBe(
          true,
        );
      }),
    );
  });
});

describe("flags", () => {
  test.each([
    [["--indent"], 2],
    [["--indent", "4"], 4],
    [["--indent=1"], 1],
    [["--indent", "tab"], "\t"],
    [["--indent", "0"], 0],
  ])("the flags %j indent the output", (flags, indent) => {
    expect(jemi([...flags, '{"a":[$1,{}]}', "1"])).toEqual(
      printed(JSON.stringify({ a: [1, {}] }, null, indent)),
    );
  });

  test("--ascii covers the template and the values", () => {
    expect(jemi(["--ascii", '{"é":"$1"}', "😀"])).toEqual(printed('{"\\u00e9":"\\ud83d\\ude00"}'));
  });

  test("a -- may stand before the values", () => {
    expect(jemi(["$1", "--", "-5"])).toEqual(printed("-5"));
  });

  test("--version prints the package's version", () => {
    expect(jemi(["--version"])).toEqual(
      printed(`jemi ${JSON.parse(readFileSync("package.json")).version}`),
    );
  });

  test.each([
    [[], /template is missing/],
    [["--nope", "1"], /unknown flag "--nope"/],
    [["[$1,$2]", "1"], /takes 2 .* got 1/],
    [['"$1"', "two", "words"], /quote each/],
    [["--rows", "$1", "file.csv"], /reads stdin/],
    [["--header", "1"], /need --rows/],
    [["--rows", "1", "--delimiter"], /--delimiter takes/],
    [["--rows", "--delimiter", '"', "1"], /--delimiter takes/],
    [["--rows", "--encoding=gbk", "1"], /"gbk"/],
    [["--indent=11", "1"], /--indent takes/],
    [["--indent=x", "1"], /--indent takes/],
    [['"$1"', "x".repeat(1 << 17)], /128 KiB/],
  ])("bad usage gets status 2: %#", (args, message) => {
    expect(jemi(args)).toEqual(refused(2, message));
  });
});

describe("a placeholder inside a string", () => {
  test("a placeholder goes into strings and keys, beside text and other placeholders", () => {
    const template = '{"pump-$1":"sensors/${id}/state","$1$2":"$2 \\"$1\\"\\\\$1"}';
    expect(jemi(["--set", "id=a", template, "7", "é"])).toEqual(
      printed(JSON.stringify({ "pump-7": "sensors/a/state", "7é": 'é "7"\\7' })),
    );
  });

  test("a placeholder inside a string inserts text that stays text", () => {
    const property = fc.property(text(12), text(12), (...given) => {
      const [a, b] = given.map((value) => value.toWellFormed().replaceAll("\0", ""));
      const { stdout } = jemi(["--indent", "--ascii", '{"<$1":"$1-$2>"}', a, b]);
      expect(JSON.parse(stdout)).toEqual({ [`<${a}`]: `${a}-${b}>` });
    });
    check(500, property);
    expect(jemi(["--rows", "--null=-", '["a$1","$1","$2!"]'], '-,"x""y"')).toEqual(
      printed('["a-",null,"x\\"y!"]'),
    );
  });
});

test("without --rows, a number in braces is a position, as in a shell", () => {
  expect(jemi(['["${1}px","${1}0",${2},@{2}]', "5", "7"])).toEqual(printed('["5px","50",7,7]'));
  expect(jemi(["--set", "1=x", '["${1}",$1]', "5"])).toEqual(printed('["x",5]'));
  expect(jemi(["--rows", "${1}"], "2,1\n5,7\n")).toEqual(printed("7"));
  expect([jemi(['"${0}"']).status, jemi(['"${2}"', "5"]).status]).toEqual([2, 2]);
});

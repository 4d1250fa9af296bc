// Which lines are headers. A row goes out under the right names, or something is said.

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { jemi } from "../support/command.js";
import { check } from "../support/property.js";

/** In `input` and the output, " / " separates lines. */
function run(input, template, flags) {
  const parameters = ["--rows", "--comment=#", template, ...flags.split(" ").filter(Boolean)];
  const lines = input.replaceAll(" / ", "\n");
  const result = jemi(parameters, lines);
  expect(jemi(parameters, lines.replaceAll("\n", "\r\n"), { step: 1 })).toEqual(result);
  return { ...result, stdout: result.stdout.trimEnd().replaceAll("\n", " / ") };
}

const MS_TEMP = "[${ms},${temp}]";
const TEXTS = '["${ms}","${temp}"]';
const SPACE = "--delimiter=space";

describe("what is certain passes in silence, even under --strict", () => {
  test.each([
    ["a restart in another order and case", "# ms,temp / 1,20 / # TEMP,Ms / 21,2", MS_TEMP, ""],
    [
      "a commented header with more columns",
      "# ms,temp / 1,20 / # x,temp,ms / 0,21,2",
      MS_TEMP,
      "",
    ],
    [
      "a commented header with fewer columns",
      "# x,temp,ms / 0,20,1 / # ms,temp / 2,21",
      MS_TEMP,
      "",
    ],
    [
      "a commented header that changes a column that is not used",
      "# ms,temp,a / 1,20,0 / # ms,temp,b / 2,21,0",
      MS_TEMP,
      "",
    ],
    ["a header that cannot be data", "ms,temp,a / 1,20,0 / ms,temp,b / 2,21,0", MS_TEMP, ""],
    ["a comment with one name", "ms,temp / 1,20 / # sensor warming up, temp / 2,21", MS_TEMP, ""],
    [
      "a sentence that starts with the first name",
      "ms temp x / 1 20 0 / # ms clock set / 2 21 0",
      MS_TEMP,
      SPACE,
    ],
    [
      "prose below a new header",
      "# ms temp / 1 20 / # x temp ms / # temp is in ms / 0 21 2",
      MS_TEMP,
      SPACE,
    ],
    [
      "other units after a restart",
      "ms,temp / ms,C / 1,20 / ms,temp / ms,F / 2,21",
      MS_TEMP,
      "--units=1",
    ],
    [
      "units that are spelt like most names",
      "ms,temp,rpm / s,temp,rpm / 1,20,0 / 2,21,0",
      MS_TEMP,
      "--units=1",
    ],
    [
      "units that are the names in another order",
      "ms,temp / temp,ms / 1,20 / 2,21",
      MS_TEMP,
      "--units=1",
    ],
    [
      "positions that follow their names",
      "ms,temp / 1,20 / x,Temp,ms / 0,21,2",
      "[$1,$2]",
      "--header",
    ],
    ["prose of another width", "ms temp / 1 20 / # temp ms resynced / 2 21", MS_TEMP, SPACE],
    [
      "a sentence with one name",
      "ms temp x / 1 20 0 / # temp sensor reset / 2 21 0",
      MS_TEMP,
      SPACE,
    ],
    ["prose below a commented header", "# ms temp / # temp and ms / 1 20 / 2 21", MS_TEMP, SPACE],
    [
      "prose above it",
      "# temp and ms / # sensor ms ready / ms temp x / 1 20 0 / 2 21 0",
      MS_TEMP,
      SPACE,
    ],
    ["a row that is commented out", "ms,temp / 1,20 / # 5,temp / 2,21", MS_TEMP, ""],
    [
      "a header that rules no row",
      "ms,temp / 1,20 / # ms,hum / ms,temp / 2,21 / # ms,hum",
      MS_TEMP,
      "",
    ],
    ["units behind the mark", "ms,temp / #s,degC / 1,20 / 2,21", MS_TEMP, "--units=1"],
    ["units that are spelt like a name", "ms,temp / #ms,degC / 1,20 / 2,21", MS_TEMP, "--units=1"],
    ["units below a comment", "ms,temp / # note / ms,degC / 1,20 / 2,21", MS_TEMP, "--units=1"],
    ["a restart without the units", "ms,temp / s,C / 1,20 / ms,temp / 2,21", MS_TEMP, "--units=1"],
    [
      "a restart with units that are numbers",
      "ms,temp / 1,10 / 1,20 / temp,ms / 10,1 / 21,2",
      MS_TEMP,
      "--units=1",
    ],
    [
      "--one-header",
      "# ms / ms,temp / 1,20 / # temp,ms / # ms,hum / 2,21",
      MS_TEMP,
      "--one-header",
    ],
  ])("the command gives no warning for %s", (_, input, template, flags) => {
    expect(run(input, template, `${flags} --strict`)).toEqual({
      status: 0,
      stdout: "[1,20] / [2,21]",
      stderr: "",
    });
  });
});

describe("what may be data is printed with a warning, and fails under --strict", () => {
  test.each([
    [
      "name,type,note / id,int,key / type,text,Name / age,int,years",
      '["${name}","${type}"]',
      "",
      '["id","int"] / ["type","text"] / ["age","int"]',
      "--one-header",
    ],
    [
      "ms,temp / 1,20 / ms,hum / 2,40",
      TEXTS,
      "",
      '["1","20"] / ["ms","hum"] / ["2","40"]',
      "--one-header",
    ],
    ["400,500 / 0.1,0.2 / 400,500", "[${400},${500}]", "", "[0.1,0.2] / [400,500]", "--one-header"],
    ["400,500 / 1,20 / 500,400", "[${400},${500}]", "", "[1,20] / [500,400]", "--one-header"],
    ["a,b / #x,y / c,d", '"${a}"', "--units=1", '"c"', "--units"],
  ])("the command warns of, but prints, %s", (input, template, flags, stdout, flag) => {
    const said = new RegExp(`line 3: it is read as data, .*${flag}\n$`);
    expect(run(input, template, flags)).toEqual({
      status: 0,
      stdout,
      stderr: expect.stringMatching(said),
    });
    expect(run(input, template, `${flags} --strict`)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(said),
    });
    const settled = flag === "--units" ? "" : flag;
    expect(run(input, template, `${settled} --strict`)).toEqual({ status: 0, stdout, stderr: "" });
  });

  test("a line that is skipped although it may be data gets a warning", () => {
    expect([
      run("name / a / name / b", '"${name}"', ""),
      run("# x,y / a,b / c,d", '"$1"', "--header"),
    ]).toEqual([
      {
        status: 0,
        stdout: '"a" / "b"',
        stderr: expect.stringMatching(/warning: line 3: .*--one-header/),
      },
      {
        status: 0,
        stdout: '"c"',
        stderr: expect.stringMatching(/warning: line 2: .*drop --header/),
      },
    ]);
  });
});

describe("a stray line costs no row under --skip-bad", () => {
  test.each([
    ["ERROR,temp", MS_TEMP],
    ["ERROR,x,temp", MS_TEMP],
    ["ERROR,temp,hum", MS_TEMP],
    ["ERROR,ms,7", MS_TEMP],
    ["temp,sensor,failed", MS_TEMP],
    ["ms,overflow", MS_TEMP],
    ["ms,overflow,7", MS_TEMP],
    ["ERROR,hum,temp,ms", MS_TEMP],
    ["temp,ms", MS_TEMP],
  ])("no row is lost to a stray line such as %s", (stray, template) => {
    const input = `ms,temp,hum / 1,20,40 / ${stray} / 2,21,41`;
    const stderr = expect.stringMatching(/^jemi: line 3[,:]/);
    expect([run(input, template, "--skip-bad"), run(input, template, "")]).toEqual([
      { status: 0, stdout: "[1,20] / [2,21]", stderr },
      { status: 1, stdout: "[1,20]", stderr },
    ]);
  });

  test("a stray line at the end of the input is a bad row", () => {
    expect(run("ms,temp / 1,20 / ERROR,x,temp", "${temp}", "")).toEqual({
      status: 1,
      stdout: "20",
      stderr: expect.stringMatching(/^jemi: line 3: it is neither a row nor the header/),
    });
  });
});

test.each([
  [
    "date,temp,hum / d1,20,40 / date,temp,rh / d2,21,41",
    '["${date}","${temp}"]',
    '["d1","20"] / ["d2","21"]',
  ],
  ["date,temp,hum / d1,20,40 / date,temp,%RH / d2,21,41", '"${temp}"', '"20" / "21"'],
  ["device,state / fan,3 / device,online / door,open", '"${state}"', '"3" / "online" / "open"'],
])("a template of strings tells a header from a row of words: %s", (input, template, stdout) => {
  expect(run(input, template, "--strict")).toEqual({ status: 0, stdout, stderr: "" });
});

describe("columns that move get a warning", () => {
  const stderr = expect.stringMatching(/^jemi: warning: line 3: .*moves the columns.*\n$/);

  test.each([
    ["ms,temp / 1,20 / temp,ms / 21,2", 0],
    ["ms,temp / 1,20 / x,temp,ms / 0,21,2", 0],
    ["ms,temp,a / 1,20,0 / b,temp,ms / 0,21,2", 1],
    ["ms,temp,a / 1,20,0 / Error reading rtc, temp, ms / 0,21,2", 1],
    ["# ms,temp,a / 1,20,0 / # temp,ms,b / 21,2,0", 1],
  ])("columns that move get a warning for %s, and status %d under --strict", (input, status) => {
    expect(run(input, MS_TEMP, "")).toEqual({ status: 0, stdout: "[1,20] / [2,21]", stderr });
    expect(run(input, MS_TEMP, "--strict").status).toBe(status);
  });

  test("a comment does not move the columns of a header that is no comment", () => {
    expect(run("ms temp hum / 1 20 40 / # temp ms resynced / 2 21 41", MS_TEMP, SPACE)).toEqual({
      status: 0,
      stdout: "[1,20] / [2,21]",
      stderr: expect.stringMatching(/^jemi: warning: line 3: it is skipped, but may be a header/),
    });
  });
});

describe("what could put a value under the wrong name fails, even under --skip-bad", () => {
  test.each([
    ["# ms,temp,hum / 1,20,40 / # ms,hum,pres / 2,41,1013", MS_TEMP, "", 'lacks the column "temp"'],
    ["ms,temp / 1,20 / # ms,pres / # a note / 2,1013", MS_TEMP, "", 'lacks the column "temp"'],
    ["ms,temp / 1,20 / ms,hum,pres / 2,41,1013", MS_TEMP, "", 'lacks the column "temp"'],
    ["ms,temp,hum / 1,20,40 / ms,hum,pres / 2,41,1013", TEXTS, "", 'lacks the column "temp"'],
    [
      "ms,temp,hum / 1,20,40 / ms,hum,pres / 2,41,1013",
      "[$1,$2]",
      "--header",
      "lacks the column 2",
    ],
    ["ms,temp,hum / 1,20,40 / hum,ms,pres / 41,2,1013", MS_TEMP, "", 'lacks the column "temp"'],
    ["ms,temp / 1,20 / ms,temp,temp / 2,21,22", MS_TEMP, "", 'repeats the column "temp"'],
  ])("the run ends at %s", (input, template, flags, reason) => {
    const { status, stdout, stderr } = run(input, template, `${flags} --skip-bad`);
    expect([status, stdout.replaceAll('"', "")]).toEqual([1, "[1,20]"]);
    expect(stderr).toMatch(new RegExp(`^jemi: line 3: .*${reason}; .*--one-header\n$`));
  });

  test("a header that lacks a column ends the run, even behind more comments than are remembered", () => {
    const input = `ms,temp\n# ms,hum\n${"# note\n".repeat(30_000)}1,20\n`;
    expect(jemi(["--rows", "--comment=#", MS_TEMP], input)).toMatchObject({
      status: 1,
      stdout: "",
    });
  });

  test("--header fails where a comment may be the header", () => {
    expect(run("# time,temp / 1,20.5 / 2,21.5", "[$1,$2]", "--header --skip-bad")).toEqual({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(/^jemi: line 2: .*drop --header/),
    });
  });
});

test("each row is printed under the right names or reported, and never neither", () => {
  const NAMES = ["id", "kind", "temp", "note", "hum"];
  const columns = fc
    .shuffledSubarray(NAMES.slice(1), { minLength: 1 })
    .chain((others) => fc.shuffledSubarray(["id", ...others], { minLength: others.length + 1 }));
  const word = fc.constantFrom(...NAMES, "Kind", "reset", "ok");
  const event = fc.oneof(
    { weight: 6, arbitrary: fc.tuple(fc.constant("row"), word, word) },
    fc.tuple(fc.constant("comment"), fc.array(word, { minLength: 1, maxLength: 4 })),
    fc.tuple(fc.constant("restart"), fc.option(columns), fc.boolean()),
    fc.tuple(fc.constant("title"), word),
  );
  const style = fc.record({
    delimiter: fc.constantFrom(",", ";", " "),
    mark: fc.constantFrom("", "# "),
    units: fc.constantFrom(undefined, "", "#"),
    isText: fc.boolean(),
    flags: fc.subarray(["--strict", "--skip-bad"]),
  });
  const setOf = (names) => `${names.map((name) => name.toLowerCase()).sort()}`;
  let printedRows = 0;
  const property = fc.property(
    style,
    fc.array(event, { maxLength: 14, size: "max" }),
    ({ delimiter, mark, units, isText, flags }, events) => {
      let header = ["id", "kind", "temp"];
      const [lines, rows, headerLines, headers] = [["A log"], [], [], new Set()];
      const add = (prefix, fields) => lines.push(prefix + fields.join(delimiter));
      const addHeader = (hasUnits) => {
        headerLines.push(add(mark, header));
        headers.add(setOf(header));
        if (hasUnits && units !== undefined)
          add(
            units,
            header.map(() => "unit"),
          );
      };
      addHeader(true);
      for (const [type, first, second] of events) {
        if (type === "row") {
          const row = {
            id: 100 + rows.length,
            kind: first,
            temp: 200 + rows.length,
            note: second,
            hum: 300,
          };
          rows.push({
            line: add(
              "",
              header.map((name) => row[name]),
            ),
            ...row,
            header,
          });
        } else if (!header.includes("kind")) {
          continue; // the run has ended, or every later row is in doubt
        } else if (type === "restart") {
          // It takes two names, and some data under the last header, to be sure of a new one.
          const shared = first?.filter((name) => header.includes(name));
          if (shared?.length > 1 && rows.at(-1)?.header === header) header = first;
          addHeader(second);
        } else if (type === "title") {
          lines.push(`Log-of-${first}`);
        } else if (!headers.has(setOf(first)) && (rows.at(-1)?.header ?? header) === header) {
          add("# ", first); // with just a header's names it would be that header
        }
      }

      const template = isText ? '["${id}","${kind}"]' : '[${id},"${kind}"]';
      const more = [
        `--delimiter=${delimiter.trim() || "space"}`,
        ...(units === undefined ? [] : ["--units=1"]),
      ];
      const { status, stdout, stderr } = jemi(
        ["--rows", "--comment=#", ...flags, ...more, template],
        lines.join("\n"),
      );
      const reported = Array.from(stderr.matchAll(/line (\d+)/g), (match) => Number(match[1]));
      const output = stdout
        .split("\n")
        .slice(0, -1)
        .map((line) => JSON.parse(line));
      // Where a line may be a header or not, it is what gets reported.
      const moved = /line (\d+): it is taken as a new header/g;
      const taken = Array.from(stderr.matchAll(moved), (match) => Number(match[1]));
      const doubted = reported.find((line) => headerLines.includes(line) !== taken.includes(line));
      const expected = rows.filter(
        ({ line }) => !(line > doubted) && !(status === 1 && line > reported.at(-1)),
      );
      const isRight = (row, [id, kind]) =>
        Number(id) === row.id && kind === row.kind && row.header.includes("kind");
      for (const row of expected) {
        expect(
          output.some((it) => isRight(row, it)) || reported.includes(row.line),
          `line ${row.line}`,
        ).toBe(true);
      }
      // A line that is no row is printed as one only with a warning, and no row under other names.
      for (const it of doubted
        ? []
        : output.filter((each) => !rows.some((row) => isRight(row, each)))) {
        expect([/^\d/.test(it[0]), reported.length > 0], `${it}`).toEqual([false, true]);
      }
      printedRows += output.length;
    },
  );
  check(4000, property);
  expect(printedRows).toBeGreaterThan(8000);
});

test("a value under a header's trailing delimiter is bad in a longer row, and else gets a warning", () => {
  const saying = (status, stdout, pattern) => ({
    status,
    stdout,
    stderr: expect.stringMatching(pattern),
  });
  expect([
    run("time,temp, / 09:00,21,5,", "${temp}", ""),
    run("time,temp, / 09:00,21,5", "${temp}", ""),
    run("time,temp, / 09:00,21,5,", "[$2,$3]", "--header --strict"),
  ]).toEqual([
    saying(1, "", /line 2, column 3: the row should end after column 2/),
    saying(0, "21", /warning: line 2: the row has 3 field\(s\), but the header has 2/),
    saying(0, "[21,5]", /^$/),
  ]);
});

describe("rows above a late header get a warning", () => {
  test.each([
    ["1,21.5 / 2,21.6 / ms,temp / 3,21.7", MS_TEMP, "[3,21.7]"],
    ["1;21.5 / Logger restarted / ms;temp / 3;21.7", MS_TEMP, "[3,21.7]"],
    ["1,21.5 / 2,21.6 / # ms,temp", MS_TEMP, ""],
    ["fan,on / door,open / ms,temp / pump,off", TEXTS, '["pump","off"]'],
  ])("rows above a late header get a warning: %s", (input, template, stdout) => {
    const said = /line 3: rows above the header are dropped.*--skip\n$/;
    const parameters = ["--rows", "--comment=#", template];
    const lines = input.replaceAll(" / ", "\n");
    expect([
      jemi(parameters, lines),
      jemi([...parameters, "--strict"], lines),
      jemi([...parameters, "--strict", "--skip=2"], lines).stderr,
    ]).toEqual([
      { status: 0, stdout: stdout && `${stdout}\n`, stderr: expect.stringMatching(said) },
      { status: 1, stdout: "", stderr: expect.stringMatching(said) },
      "",
    ]);
  });

  test("settings above a header get no warning", () => {
    const input = "Serial,12345 / Pump log / ms,temp / 1,20";
    expect(run(input, MS_TEMP, "--strict")).toEqual({ status: 0, stdout: "[1,20]", stderr: "" });
  });
});

describe("a header that no row is as wide as gets a warning under --pad", () => {
  const said = expect.stringMatching(
    /^jemi: (warning: )?line 1: no row is as wide as the header.*\n$/,
  );
  const ZEEK = "#fields\tts\tuid\n";

  test("a header that is wider than every row is reported at the end, and fails under --strict", () => {
    expect(
      ["", "--strict"].map((flag) => run(`${ZEEK}1.5\tCa1`, '"${ts}"', `--pad ${flag}`)),
    ).toEqual([0, 1].map((status) => ({ status, stdout: '"Ca1"', stderr: said })));
  });

  test("a header that is wider than every row is reported on a pipe that never ends", () => {
    const input = ZEEK + "1.5\tCa1\n".repeat(200);
    let warnedAt;
    let read = 0;
    const { stderr } = jemi(["--rows", "--comment=#", "--pad", '"${ts}"'], input, {
      step: 8,
      onRead: (_, taken) => (read = taken),
      errno: (fd) => void (fd === 2 && (warnedAt ??= read)),
    });
    expect([stderr, warnedAt < input.length * 0.6]).toEqual([said, true]);
  });

  test("a header gets no warning about its width if a later row is as wide", () => {
    expect(run("ms,temp / 1 / 2,21", MS_TEMP, "--pad --strict")).toEqual({
      status: 0,
      stdout: "[1,null] / [2,21]",
      stderr: "",
    });
  });
});

describe("a comment with one name of a commented header", () => {
  const LOG = "# time,temp_c,hum / 1,21.5,40 / # timestamp,temp_f,hum / 2,70.7,40";
  const TEMPLATE = "[${time},${temp_c}]";

  test("a comment with one name of a commented header is in doubt if it is as wide and has no number", () => {
    const stderr = expect.stringMatching(/^jemi: (warning: )?line 3: .*may be a header.*\n$/);
    expect([run(LOG, TEMPLATE, ""), run(LOG, TEMPLATE, "--strict")]).toEqual([
      { status: 0, stdout: "[1,21.5] / [2,70.7]", stderr },
      { status: 1, stdout: "[1,21.5]", stderr },
    ]);
  });

  test.each([
    ["it has another width", LOG.replace("temp_f,", ""), ""],
    ["it has a number", LOG.replace("temp_f", "5"), ""],
    ["the header is no comment", LOG.slice(2), ""],
    ["--one-header is given", LOG, "--one-header"],
  ])("a comment with one name of a commented header passes in silence if %s", (_, log, flag) => {
    expect(run(log, TEMPLATE, `--strict ${flag}`)).toMatchObject({ status: 0, stderr: "" });
  });
});

describe("a row of words that starts with the header's first name", () => {
  const TEMPLATE = '["${name}","${email}"]';

  test("a row of words that starts as the header does gets one warning, which is never a failure", () => {
    const log = "name,email / Ann,a@example.org / name,phone / Cy,555 0100 / name,fax / Di,none";
    const rows = log.split(" / ").map((row) => JSON.stringify(row.split(",")));
    for (const flag of ["", "--strict"]) {
      expect(run(log, TEMPLATE, flag)).toEqual({
        status: 0,
        stdout: rows.slice(1).join(" / "),
        stderr: expect.stringMatching(/^jemi: warning: line 3: .*may be a header.*\n$/),
      });
    }
  });

  test("a row of words that starts as the header does gets no warning under --one-header", () => {
    expect(run("name,email / Ann,none / name,phone", TEMPLATE, "--one-header").stderr).toBe("");
  });
});

describe("a serial port's noise", () => {
  /** `~` stands for the noise, and " / " separates lines. */
  function runWith(noise, log, ...parameters) {
    const input = Buffer.from(log.replaceAll(" / ", "\n").replaceAll("~", noise), "latin1");
    const result = jemi(["--rows", "--comment=#", ...parameters], input);
    expect(jemi(["--rows", "--comment=#", ...parameters], input, { step: 1 })).toEqual(result);
    return result;
  }

  describe.each(["\xff", "\x1b\x01\x7f", "\x00\xc3\xf8\x80"])("such as %j", (noise) => {
    test.each([
      ["a header", "~ms,temp / 1,20 / 2,21", MS_TEMP],
      ["a header below a title", "Pump log / ~ms;temp / 1;20 / 2;21", MS_TEMP],
      ["a header in quotes", '~"ms";"temp" / 1;20 / 2;21', MS_TEMP],
      ["a header in a comment", "~# ms,temp / 1,20 / #~ms,temp / 2,21", MS_TEMP],
      ["a header after a restart", "ms,temp / 1,20 / ~# temp,ms / 21,2", MS_TEMP],
      ["a header of positions", "~ms,temp / 1,20 / ~ms,temp / 2,21", "[$1,$2]"],
    ])("noise is no part of %s", (_, log, template) => {
      expect(runWith(noise, log, "--header", "--strict", template)).toEqual({
        status: 0,
        stdout: "[1,20]\n[2,21]\n",
        stderr: "",
      });
    });

    test.each(["~2,21", "~# ready", "~ms,hum"])("noise still makes %s a bad row", (line) => {
      expect(runWith(noise, `ms,temp / 1,20 / ${line} / 3,22`, "--skip-bad", MS_TEMP)).toEqual({
        status: 0,
        stdout: "[1,20]\n[3,22]\n",
        stderr: expect.stringMatching(/^jemi: line 3, column 1.*\n$/),
      });
    });
  });

  test.each([
    ["goes on to a clean header", "~ms,temp / 1,x / 2,21 / ms,temp / 3,22", 0, "[2,21]\n[3,22]\n"],
    ["fails at the end without one", "~ms,temp / 1,x / ~ms,temp / 2,21", 1, "[2,21]\n"],
    ["ends the run after one", "~ms,temp / 1,20 / ms,temp / 2,x / 3,22", 1, "[1,20]\n"],
  ])("after noise before the first header, a bad row %s", (_, log, status, stdout) => {
    const stderr = expect.stringMatching(/^jemi: line \d, column 2: "x".*\n$/);
    expect(runWith("\xff", log, MS_TEMP)).toEqual({ status, stdout, stderr });
    expect(runWith("\xff", log, "--strict", MS_TEMP).stdout).not.toContain("21");
  });

  test("noise at the start of a row of data stays in its text", () => {
    expect(runWith("\x01", "ms,temp / ~a,b", TEXTS).stdout).toBe('["\\u0001a","b"]\n');
  });
});

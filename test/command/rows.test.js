import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parses } from "../support/almost-json.js";
import { jemi, printed } from "../support/command.js";
import { check, text } from "../support/property.js";

const NAMED = '{"t":${temp},"n":"${näme}"}';
const CLEAN = 'id,temp,näme\n1,21.5,"€ ""x"", y"\n2,,😀\n';
const RESULT = printed('{"t":21.5,"n":"€ \\"x\\", y"}', '{"t":null,"n":"😀"}');
const rows = (template, input, ...flags) => jemi(["--rows", template, ...flags], input);
const utf16 = (content) => Buffer.from(content, "utf16le");

describe("files as people save them give the clean file's result", () => {
  test.each([
    ["clean", CLEAN],
    ["a byte-order mark", `\ufeff${CLEAN}`],
    ["UTF-16LE", utf16(`\ufeff${CLEAN}`)],
    ["UTF-16BE", utf16(`\ufeff${CLEAN}`).swap16()],
    ["CR LF", CLEAN.replaceAll("\n", "\r\n")],
    ["CR", CLEAN.replaceAll("\n", "\r")],
    ["blank rows", `\n${CLEAN.replaceAll("\n", "\n\n \n,,\n")}`],
    ["no final newline", CLEAN.trimEnd()],
    ["names in another case, padded", CLEAN.replace("temp,näme", ' TEMP\t, "NÄME" ')],
    ["a title", `"Pump 7" log, temp\ntemp\n\n${CLEAN}`],
    ["a space after each delimiter", CLEAN.replace(/,(?! )/g, ", ")],
    ["semicolons", CLEAN.replace(/,(?! )/g, ";")],
    ["tabs", CLEAN.replace(/,(?! )/g, "\t")],
    ["Excel's sep line", `sep=;\n${CLEAN.replace(/,(?! )/g, ";")}`],
    ["a trailing delimiter", CLEAN.replace("😀", "😀,")],
  ])("a file gives the clean file's result, though it has %s", (name, input) => {
    for (const step of [Infinity, 1, 3])
      expect(jemi(["--rows", NAMED], input, { step })).toEqual(RESULT);
    if (name !== "a title") expect(rows('{"t":$2,"n":"$3"}', input, "--header")).toEqual(RESULT);
  });

  test.each([
    ["id, city\n1, Oslo", '["Oslo","Oslo","1, Oslo"]'],
    ['id; "city"\n1;  Oslo ', '[" Oslo "," Oslo ","1;  Oslo "]'],
    ['id, city\n1, " Oslo"', '[" Oslo"," Oslo","1, \\" Oslo\\""]'],
    ["id, city,zip\n1, Oslo,7", '[" Oslo"," Oslo","1, Oslo,7"]'],
    ["id,city\n1, Oslo", '[" Oslo"," Oslo","1, Oslo"]'],
  ])(
    "one space goes from each field if the header has it after each delimiter: %j",
    (input, json) => {
      expect(rows('["${city}","${city}","$0"]', input)).toEqual(printed(json));
    },
  );

  test("windows-1252 is read on request", () => {
    const input = Buffer.from("\x80\xe9\x9f\x93\n", "latin1");
    expect(rows('"$1"', input, "--encoding", "windows-1252")).toEqual(printed('"€éŸ“"'));
    expect(rows('"$1"', "\ufeffé", "--encoding", "windows-1252")).toEqual(printed('"é"'));
  });

  test("runs of blanks can split fields, and commas can mark decimals", () => {
    const flags = ["--delimiter", "space", "--decimal-comma"];
    expect(rows('[$1,"$2","$3"]', '  1,5 \t "a b"  ""  \n', ...flags)).toEqual(
      printed('[1.5,"a b",""]'),
    );
  });

  test("decimal commas are read in quotes, or under a header of one column", () => {
    expect(rows("[$1,$2]", '"1,5",2', "--decimal-comma")).toEqual(printed("[1.5,2]"));
    expect(rows("${temp}", "temp\n21,5", "--decimal-comma")).toEqual(printed("21.5"));
  });

  test("an exact name wins over one in another case", () => {
    expect(rows("${t}", "T,t\n1,2")).toEqual(printed("2"));
    expect(rows("[${łь},${σ}]", "ŁЬ,Σ\n1,2")).toEqual(printed("[1,2]"));
  });

  test("no rows give no output", () => {
    for (const input of ["", "\n", "temp,näme\n"]) expect(rows(NAMED, input)).toEqual(printed());
  });
});

test.each([
  ['"$1"', Buffer.of(0xe9, 0x0a), [], /line 1, column 1: .*--encoding windows-1252/],
  ['"$1"', utf16("abc"), [], /--encoding utf-16le/],
  ['"$1"', utf16("\ufeffa\ud800"), [], /line 1, column 1/],
  ['"$1"', Buffer.of(0xff, 0xfe, 0, 0, 0x61, 0, 0, 0), [], /UTF-32/],
  ["${a}", "a;b\n1,5;2", [], /line 2, column 1: "1,5".*--decimal-comma/],
  ["${b}", "a,b\n1,2,5", [], /line 2, column 3: .*--decimal-comma/],
  ["$1", "1.234", ["--decimal-comma", "--delimiter=;"], /a dot is ambiguous/],
  ["$1", "21,5", ["--decimal-comma"], /column 2: .*--delimiter/],
  ["[$1,$2]", "1;2", [], /--delimiter ';'/],
  ['"$2"', "1\t2", [], /column 2: .*--delimiter tab/],
  ["$1", "temp\n1", [], /--header/],
  ["$1", "a;b,c\n1", ["--header"], /more than one kind of delimiter: pass --delimiter/],
  ["${a}", "a,a\n1,2", [], /two columns named "a"/],
  ["[${a},${c}]", "a,b\n1,2", [], /no header with the column "c"/],
  ["${c}", "a\n".repeat(1000) + "c\n1", [], /no header/],
])(
  "the error for ambiguous input names the cause and the flag: %#",
  (template, input, flags, message) => {
    expect(rows(template, input, ...flags)).toEqual({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(message),
    });
  },
);

describe("bad rows", () => {
  const INPUT = '"a\r\nb",1\r\n\r\nc,x\r\nd\r\n"e"f,2\r\ng,3\r\n"h,4\r\n';

  test("the first bad row stops the run, after the earlier rows and with no half line", () => {
    expect(rows('["$1",$2]', INPUT)).toEqual({
      status: 1,
      stdout: '["a\\r\\nb",1]\n',
      stderr: expect.stringMatching(/^jemi: line 4, column 2: "x" is not a number.*\n$/),
    });
  });

  test("--skip-bad reports each bad row and goes on", () => {
    const { status, stdout, stderr } = rows('["$1",$2]', INPUT, "--skip-bad");
    expect([status, stdout]).toEqual([0, '["a\\r\\nb",1]\n["g",3]\n']);
    expect(stderr.match(/line \d+, column \d+/g)).toEqual([
      "line 4, column 2",
      "line 5, column 2",
      "line 6, column 1",
      "line 8, column 1",
    ]);
  });

  test("a row may have 128 KiB, however much its output grows", () => {
    const field = "\x01".repeat(128 * 1024);
    expect(rows('["$1","$1"]', `ab\n${field}\n`, "--indent")).toEqual(
      printed(...["ab", field].map((item) => JSON.stringify([item, item], null, 2))),
    );
  });

  test("a row of more than 128 KiB is refused before its end, or its line is skipped", () => {
    const input = `1\n"${"9\n".repeat(1e6)}"\n2\n`;
    let read = 0;
    const result = jemi(["--rows", "$1"], input, { onRead: (_, taken) => (read = taken) });
    expect(result).toEqual({
      status: 1,
      stdout: "1\n",
      stderr: expect.stringMatching(/line 2.*128 KiB/),
    });
    expect(read).toBeLessThan(200_000);
    expect(rows("$1", `1\n"${"9".repeat(1e6)}"\n2\n`, "--skip-bad").stdout).toBe("1\n2\n");
    expect(rows("$1", "9".repeat(1e6), "--skip-bad").stdout).toBe("");
  });
});

describe("pipes", () => {
  test("each row is out before the next is waited for", () => {
    const seen = [];
    jemi(["--rows", "$1"], "1\n2\r3\n", { step: 2, onRead: (stdout) => seen.push(stdout) });
    expect(seen).toEqual(["", "1\n", "1\n2\n", "1\n2\n3\n"]);
  });

  test("calls that would block or are interrupted are tried again", () => {
    let calls = 0;
    expect(
      jemi(["--rows", NAMED], CLEAN, { step: 1, errno: () => [6, 27, 0][calls++ % 3] }),
    ).toEqual(RESULT);
  });

  test("only a closed pipe ends the command quietly, and each other failure is explained", () => {
    const failing = (errno) => jemi(["--rows", "$1"], "1\n", { errno: (fd) => fd === 1 && errno });
    expect(failing(64)).toEqual(printed());
    for (const [errno, words] of [
      [51, "the disk is full"],
      [19, "a quota"],
      [8, "it is not open for that"],
      [15, "the connection was reset"],
      [29, "an I/O error, such as a closed or non-blocking pipe, a terminal"],
    ]) {
      expect(failing(errno)).toMatchObject({
        status: 1,
        stderr: expect.stringContaining(`cannot write the output: ${words}`),
      });
    }
  });

  test("a host that takes no bytes is a failure, not a loop", () => {
    expect(jemi(["1"], "", { step: 0 }).status).toBe(1);
  });
});

describe("fuzzing", () => {
  const step = fc.constantFrom(1, 2, 7, Infinity);

  test("any table comes back as it was written", () => {
    const field = fc
      .oneof(text(12), fc.string({ unit: fc.constantFrom(...'",;\t \r\na') }))
      .map((item) => item.toWellFormed());
    const table = fc.array(fc.tuple(field, field, field));
    const dialect = fc.tuple(
      fc.constantFrom(",", ";", "\t"),
      fc.constantFrom("\n", "\r\n", "\r"),
      fc.boolean(),
    );
    check(
      1500,
      fc.property(table, dialect, step, (data, [delimiter, ending, isUtf16], size) => {
        const quote = (item) =>
          /^\s*("|$)|[\r\n]/.test(item) || item.includes(delimiter)
            ? `"${item.replaceAll('"', '""')}"`
            : item;
        const csv = [["left", "middle", "right"], ...data]
          .map((row) => row.map(quote).join(delimiter))
          .join(ending);
        const result = jemi(
          ["--rows", '["${left}","${middle}","${right}"]'],
          isUtf16 ? utf16(`\ufeff${csv}`) : csv,
          { step: size },
        );
        expect(result).toEqual(printed(...data.map((row) => JSON.stringify(row))));
      }),
    );
  });

  test("any bytes give whole lines of JSON, however they are cut", () => {
    const byte = fc.oneof(
      { weight: 9, arbitrary: fc.constantFrom(...Buffer.from('",; \t\r\n1.a')) },
      fc.integer({ min: 1, max: 255 }),
    );
    const flags = fc.subarray([
      "--header",
      "--delimiter=space",
      "--encoding=utf-16le",
      "--decimal-comma",
      "--ascii",
    ]);
    check(
      3000,
      fc.property(
        fc.array(byte, { maxLength: 40, size: "max" }),
        flags,
        step,
        (bytes, extra, size) => {
          const args = ["--rows", "--skip-bad", ...extra, '["$1",$2]'];
          const result = jemi(args, bytes, { step: size });
          expect(result).toEqual(jemi(args, bytes));
          const lines = result.stdout.split("\n");
          expect([lines.pop(), lines.every(parses)]).toEqual(["", true]);
        },
      ),
    );
  });

  test("rows that straddle the read buffer come through", () => {
    const data = Array.from({ length: 30_000 }, (_, i) => [`é"${"x".repeat(i % 19)}`, i]);
    const csv = data.map(([name, i]) => `"${name.replace('"', '""')}",${i}`).join("\r\n");
    for (const input of [csv, utf16(`\ufeff${csv}`)]) {
      expect(rows('["$1",$2]', input)).toEqual(printed(...data.map((row) => JSON.stringify(row))));
    }
  });
});

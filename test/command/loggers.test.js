// What loggers really write, and the flags for it.

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { almostJson, parses } from "../support/almost-json.js";
import { jemi, printed } from "../support/command.js";
import { range } from "../support/expect.js";
import { check } from "../support/property.js";

/** Runs with the input whole and byte by byte, which must make no difference. */
function rows(template, input, ...flags) {
  const result = jemi(["--rows", template, ...flags], input);
  if (input.length < 1000)
    expect(jemi(["--rows", template, ...flags], input, { step: 1 })).toEqual(result);
  return result;
}
const saying = (result, pattern, status = 0) => ({
  ...result,
  status,
  stderr: expect.stringMatching(pattern),
});

const MOVES = /^jemi: warning: line \d: .*moves the columns.*\n$/;

describe("what may be a misread is a warning once, or with --strict a bad row", () => {
  test.each([
    [
      "${temp}",
      "time,temp,rh\n1,20.5,40\n2,41\n3,42\n",
      "line 3: the row has 2 field(s), but the header has 3",
      ["20.5", "41", "42"],
      1,
    ],
    [
      "$2",
      "1,20.5,40\n2,20.3,20.7,41\n3,1\n",
      "line 2: the row has 4 field(s), but the first row has 3",
      ["20.5", "20.3", "1"],
      1,
    ],
    [
      '["$1",$2]',
      "09:00;21,5\n09:01;21,6\n",
      "line 1: if the fields are split by ';', pass --delimiter ';'",
      ['["09:00;21",5]', '["09:01;21",6]'],
      0,
    ],
    ['"$1"', "a\tb\n", "line 1: if the fields are split by tab", ['"a\\tb"'], 0],
  ])("the template %s gets one warning on the input %j", (template, input, reason, lines, good) => {
    const warned = rows(template, input);
    expect({ ...warned, stderr: "" }).toEqual(printed(...lines));
    expect(warned.stderr.split("\n")).toEqual([
      expect.stringContaining(`jemi: warning: ${reason}`),
      "",
    ]);
    const kept = printed(...lines.slice(0, good));
    expect(rows(template, input, "--strict")).toEqual({
      ...kept,
      status: 1,
      stderr: warned.stderr.replace("warning: ", ""),
    });
    const skipped = rows(template, input, "--strict", "--skip-bad");
    expect([skipped.stdout, skipped.stderr.split("\n").length - 1]).toEqual([
      kept.stdout,
      lines.length - good,
    ]);
  });

  test("a first row that is a fragment does not make the good rows bad", () => {
    const input = "1.5,40\n1200,21.5,40\r\n\n1201,21.6,41\n7,8\n7,8\n1202,21.7,42\n";
    expect(rows("[$1,$2]", input, "--strict", "--skip-bad")).toEqual(
      saying(
        printed("[1.5,40]", "[1200,21.5]", "[1201,21.6]", "[1202,21.7]"),
        /^jemi: line 2: .* fragment\njemi: line 5: .*\njemi: line 6: .*\n$/,
      ),
    );
  });

  test("a header of one column may hide a delimiter too", () => {
    expect(rows('"$1"', "a|b\n1|2\n", "--header")).toEqual(
      saying(printed('"1|2"'), /line 1: .*--delimiter '\|'/),
    );
  });

  test("a delimiter that was named or quoted gets no warning, and nor do trailing ones", () => {
    expect(rows('"$1"', "a;b\n", "--strict", "--delimiter", ",")).toEqual(printed('"a;b"'));
    expect(rows('"$1"', '"a;b",1\nc,2,\n', "--strict")).toEqual(printed('"a;b"', '"c"'));
    expect(rows("${a}", "a,b,\n1,2\n", "--strict")).toEqual(printed("1"));
  });
});

describe("with --skip-bad, a quote that is never closed costs its own line", () => {
  test.each([3, 100_000])("a stray quote before %d good rows costs only its own line", (count) => {
    const ids = range(count);
    const result = rows("$1", `-1\r\n"stray\r\n${ids.join("\r\n")}\r\nx`, "--skip-bad");
    expect(result.stdout === printed(-1, ...ids).stdout).toBe(true);
    expect(result.stderr.match(/line \d+/g)).toEqual(["line 2", `line ${count + 3}`]);
  });

  test("a stray quote costs only its own row when a later row has quotes, or its own spans lines", () => {
    expect(rows('"$1"', '"stray\na\n"b"\n"c\nd","stray\ne\n', "--skip-bad").stdout).toBe(
      '"a"\n"b"\n"e"\n',
    );
  });
});

describe("a header that comes again is the header", () => {
  const BOTH = printed('[1,"x"]', '[2,"y"]');
  const MOVED = saying(BOTH, MOVES);

  test.each([
    ["with the same names", "n,name\n1,x\nn,name\n2,y\n", BOTH],
    ["in another order", "n,name\n1,x\nname,n\ny,2\n", MOVED],
    ["of a joined file", 'sep=;\nn;name\n1;x\n\ufeffsep=;\n"name"; n\ny;2\n', MOVED],
  ])("a header that comes again is skipped: %s", (_, input, result) => {
    expect(rows('[${n},"${name}"]', input)).toEqual(result);
    expect(rows('[$1,"$2"]', input, "--header")).toEqual(result);
  });

  test("a header may come again with more columns, and with its units", () => {
    expect(
      rows('[${n},"${name}"]', "n,name\ns,\n1,x\nnew,NAME,N\n,,\n0,y,2\n", "--units", "1"),
    ).toEqual(MOVED);
  });

  test("a row that only holds a name, or repeats a first row of numbers, is data", () => {
    expect(rows('"${name}"', "n,name\n1,name\nname,x\n")).toEqual(printed('"name"', '"x"'));
    expect(rows("$1", "1,2\n1,2\n", "--header")).toEqual(printed("1"));
  });
});

test.each(["sep=|\n", '"sep=|"\r\n', "SEP=|||\n"])(
  "the hint %j is obeyed, with a header or without",
  (hint) => {
    expect(rows('"${b}"', `${hint}a|b\n1|2,3\n`)).toEqual(printed('"2,3"'));
    expect(rows('"$2"', `${hint}1|2,3\n`)).toEqual(printed('"2,3"'));
    expect(rows('"$2"', `${hint}1|2,3\n`, "--delimiter=,")).toEqual(printed('"3"'));
  },
);

describe("flags", () => {
  test("--null makes null of a field, quoted placeholder or bare, but never of a key", () => {
    const flags = ["--null", "[N/A]", "--null", "-"];
    expect(rows('{"$1":[$1,"$1",@1,"$2"]}', ' [N/A] ,-x\n"-",-\n', ...flags)).toEqual(
      printed('{" [N/A] ":[null,null,null,"-x"]}', '{"-":[null,null,null,null]}'),
    );
    expect(jemi(["--null=", '"$1"', ""])).toEqual(printed("null"));
  });

  test("--comment skips lines whatever they hold, and finds a header in one", () => {
    const input =
      '# temp\n# "a title\n# time;temp\n1;20\n# restart, "again\n//x\n#temp;time\n21;2\n';
    expect(rows("${temp}", input, "--comment", "#", "--comment", "//")).toEqual(
      saying(printed("20", "21"), MOVES),
    );
    expect(rows("$2", "# a,b,c\na,b\n1,2\n#", "--comment", "#", "--header")).toEqual(printed("2"));
    expect(rows("${temp}", "# temp\ntime;temp\n1;20\n", "--comment", "#")).toEqual(printed("20"));
    expect(rows("$1", `#${"x".repeat(200_000)}\n1`, "--comment", "#")).toEqual(printed("1"));
  });

  test("--skip counts lines, and --units rows", () => {
    expect(
      rows(
        "$2",
        'a "title\r\n\r\nx,y\r\ns,°C\r\n\r\n,\r\n1,2\r\n',
        "--skip",
        "2",
        "--header",
        "--units",
        "2",
      ),
    ).toEqual(printed("2"));
    expect(rows("${c}", `${"a\n".repeat(1000)}c\n1`, "--skip=1000")).toEqual(printed("1"));
  });

  test("--pad makes null of the fields that a row lacks, but never of text", () => {
    const [template, input] = ['[${a},${c},"${c}",@{c}]', "a,b,c\n1,2,3\n1,2\n"];
    expect(rows(template, input, "--pad", "--strict")).toEqual(
      printed('[1,3,"3",3]', "[1,null,null,null]"),
    );
    expect(rows(template, input)).toEqual(
      saying(printed('[1,3,"3",3]'), /line 3.*pass --pad\n$/, 1),
    );
    expect(rows('"x$2"', "1\n", "--pad")).toEqual(saying(printed(), /ends after column 1\n$/, 1));
  });

  test("--trim drops blanks around unquoted fields", () => {
    expect(rows('[$1,"$2","$3"]', '0, Card A , " b "\n', "--trim")).toEqual(
      printed('[0,"Card A"," b "]'),
    );
  });

  test("--set gives constants, which outrank columns and need no header", () => {
    const flags = [
      "--set",
      "host=old",
      "--set",
      'host=a="b"',
      "--set=n=+1",
      "--set",
      "tags=[1, 2]",
    ];
    const template = '["${host}",${n},@{tags},$1]';
    const line = printed('["a=\\"b\\"",1,[1,2],5]');
    expect([rows(template, "5\n", ...flags), jemi([...flags, template, "5"])]).toEqual([
      line,
      line,
    ]);
    expect(rows("[${n},${m}]", "n,m\n8,9\n", ...flags)).toEqual(printed("[1,9]"));
  });

  test("--array prints one array as the rows come, and leaves it open after a failure", () => {
    expect(rows("[$1]", "1\n2\n", "--array")).toEqual(printed("[[1],[2]]"));
    expect(rows("[$1]", "1\n2\n", "--array", "--indent")).toEqual(
      printed(JSON.stringify([[1], [2]], null, 2)),
    );
    for (const input of ["", "a\n"])
      expect(rows("${a}", input, "--array", "--indent")).toEqual(printed("[]"));
    expect(rows("$1", "1\nx\n2\n", "--array")).toMatchObject({ status: 1, stdout: "[1" });
    expect(rows("$1", "x\n1\n", "--array", "--skip-bad")).toMatchObject({
      status: 0,
      stdout: "[1]\n",
    });
    const seen = [];
    jemi(["--rows", "--array", "$1"], "1\n2\n", { step: 2, onRead: (stdout) => seen.push(stdout) });
    expect(seen).toEqual(["", "[1", "[1,2"]);
  });

  test.each([
    [["--array", "1"], /"--array" need --rows/],
    [["--rows", "$1", "--null"], /--null takes/],
    [["--set", "host", "1"], /NAME=VALUE/],
    [["--set", "n=x", "${n}"], /--set: "x" is not a number/],
    [["--rows", "--comment=", "$1"], /--comment takes/],
    [["--rows", "--skip", "-1", "$1"], /a count/],
    [["--rows", "--units", "1", "$1"], /--units needs a header/],
    [["$0"], /\$0 needs --rows/],
    [["{@1:1}", '"a"'], /not JSON/],
    [[...Array(257).fill("--null=x"), "1"], /256 times/],
  ])("the usage %j is refused", (parameters, pattern) => {
    expect(jemi(parameters)).toEqual(saying(printed(), pattern, 2));
  });
});

describe("$0 is the whole line", () => {
  test("$0 follows no CSV rule if the template uses no other field", () => {
    const lines = ["sep=;", 'a "b', ",,", " c;d\t"];
    expect(rows('{"${k}":"$0"}', `${lines.join("\r\n")}\n\n`, "--set", "k=line")).toEqual(
      printed(...lines.map((line) => JSON.stringify({ line }))),
    );
  });

  test("$0 is the line as it was written, beside other fields", () => {
    expect(rows('["$2","$0","$2"]', '1,"a""b"\n')).toEqual(
      printed(JSON.stringify(['a"b', '1,"a""b"', 'a"b'])),
    );
  });
});

describe("@ takes a JSON value", () => {
  test("calls nest through @, so a list of any length can be built", () => {
    const inner = jemi(['{"a":"$1"}', "é"]).stdout;
    expect(jemi(['{"in":@1,"mail":"me@1"}', inner])).toEqual(
      printed('{"in":{"a":"é"},"mail":"me@1"}'),
    );
    expect(
      rows("@0", inner.repeat(20_000), "--array", "--ascii").stdout ===
        `[${Array(20_000).fill('{"a":"\\u00e9"}')}]\n`,
    ).toBe(true);
    expect(rows("[@{a},@{b}]", 'a,b\n"{""k"": ""\\""""}",\n')).toEqual(
      printed('[{"k":"\\""},null]'),
    );
  });

  test.each(['1,"admin":true', "", "[1", "1}"])(
    "the JSON value %j cannot add to the template",
    (value) => {
      expect(jemi(['{"a":@1}', value])).toEqual(saying(printed(), /is not one JSON value/, 1));
    },
  );

  test("@ accepts exactly what JSON.parse does", () => {
    const property = fc.property(
      almostJson.filter((json) => json.isWellFormed() && !json.includes("\0")),
      (json) => {
        const { status, stdout } = jemi(["--indent=1", "[@1]", json]);
        expect(status ? undefined : JSON.parse(stdout)).toEqual(
          parses(json) ? [JSON.parse(json)] : undefined,
        );
      },
    );
    check(3000, property);
  });
});

test("a shell variable in single quotes gets a warning, and JSON's own dollar words none", () => {
  expect(jemi(['{"host":"$HOST","u":"$USER"}'])).toEqual(
    saying(printed('{"host":"$HOST","u":"$USER"}'), /^jemi: warning: "\$HOST" .*--set.*\n$/),
  );
  const template = '{"$ref":"$schema","US$":"$Price $"}';
  expect(jemi([template])).toEqual(printed(template));
});

describe("advice", () => {
  test.each([
    ["$1", '"1,200"', /decimal mark, pass --decimal-comma; if it groups thousands/],
    [
      '"$1"',
      Buffer.of(0xcf, 0xf0, 0xe8),
      /if it is Western European, .* else convert it with iconv/,
    ],
    ["${a}", "a\n°C\n1", /--units/],
    ["$1", "1\n# restart", /--comment/],
    ["$1", "1\nN/A", /--null for a missing value\n$/],
    ["$1", "1\n2;3", /--null for a missing value\n$/],
    ["${c}", `${"a\n".repeat(1000)}c\n1`, /in the first 1000 rows: .*--skip/],
  ])("the error for the template %s gives advice (input %#)", (template, input, pattern) => {
    expect(rows(template, input)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(pattern),
    });
  });

  test("a banner and a pause get no warning, but a table without the name does", () => {
    expect(rows("${temp}", "Logger 7\nready\ntime,temp\n1,2\n")).toEqual(printed("2"));
    expect(jemi(["--rows", "${temp}"], "a,b\n1,2\ntemp\n3\n", { step: 8 })).toEqual(
      saying(printed("3"), /^jemi: warning: so far there is no header with the column "temp"\n$/),
    );
  });

  test("a name that a live pipe has not shown after ten rows gets a warning", () => {
    const { stderr } = jemi(["--rows", "${tmep}"], "temp\n".padEnd(99, "1\n"), { step: 2 });
    expect(stderr).toMatch(
      /^jemi: warning: so far there is no header with the column "tmep"\njemi: found no/,
    );
  });
});

test("zero bytes from a serial line cost one row, and no header", () => {
  const noise = "\0".repeat(9);
  expect(rows('"$1"', `${noise}1\n2\n`, "--skip-bad")).toEqual(
    saying(printed('"2"'), /^jemi: line 1.*zero bytes\n$/),
  );
  expect(rows("${a}", `${noise}a\n2\n`)).toEqual(printed("2"));
  expect(rows("$1", `${noise}\na\n2\n`, "--header")).toEqual(printed("2"));
});

describe("fuzzing", () => {
  const step = fc.constantFrom(1, 2, 7);

  test("any lines under any flags give JSON, however they are cut", () => {
    const piece = fc.constantFrom(
      ...'",;| \r\n\n\n1ab#-é',
      "\0\0",
      '""',
      "sep=",
      "\ufeff",
      "a,b\n",
      "b,a\n",
      "[1]",
    );
    const flags = fc.subarray([
      "--header",
      "--comment=#",
      "--comment=a,",
      "--null=-",
      "--trim",
      "--skip=1",
      "--units=1",
      "--strict",
      "--array",
      "--ascii",
    ]);
    const template = fc.constantFrom('["$1",$2]', '{"${a}":@{b}}', '"$0"', '["$0","$2"]', "@0");
    const property = fc.property(
      fc.array(piece, { maxLength: 30, size: "max" }),
      flags,
      template,
      step,
      (pieces, extra, json, size) => {
        const parameters = ["--rows", "--skip-bad", ...extra, json];
        const [whole, cut] = [Infinity, size].map((each) => {
          const result = jemi(parameters, pieces.join(""), { step: each });
          return { ...result, stderr: result.stderr.replace(/^.*so far.*\n/m, "") };
        });
        expect(cut).toEqual(whole);
        if (!whole.status || !extra.includes("--array"))
          expect(whole.stdout.split("\n").slice(0, -1).every(parses)).toBe(true);
      },
    );
    check(4000, property);
  });

  test("no good row is lost among comments, stray quotes and headers", () => {
    const line = fc.constantFrom("row", "row", "quoted", "comment", "stray", "swap", "blank");
    const property = fc.property(
      fc.array(line, { maxLength: 30 }),
      fc.constantFrom("\n", "\r\n", "\r"),
      step,
      (kinds, ending, size) => {
        const [lines, ids] = [["id,name"], []];
        let isSwapped = false;
        const add = (...fields) => lines.push((isSwapped ? fields.reverse() : fields).join());
        kinds.forEach((kind, id) => {
          if (kind === "row" || kind === "quoted")
            add(ids[ids.push(id) - 1], kind === "row" ? "x" : '"x,y"');
          else if (kind === "swap") ((isSwapped = !isSwapped), add("id", "name"));
          else lines.push({ comment: '# "id', stray: '"oops', blank: "" }[kind]);
        });
        const { stdout } = jemi(
          ["--rows", "--skip-bad", "--comment=#", "${id}"],
          lines.join(ending),
          { step: size },
        );
        expect(stdout).toBe(printed(...ids).stdout);
      },
    );
    check(2000, property);
  });
});

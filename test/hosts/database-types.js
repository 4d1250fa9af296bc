// A value of every ordinary type of each database, as SQL, with the JSON that it must become.

/** The third text is that of the recipes which parse values, where it differs from `row_to_json`'s. */
const POSTGRES = [
  ["true", "true"],
  ["(-32768)::smallint", "-32768"],
  ["2147483647", "2147483647"],
  ["-9223372036854775807", "-9223372036854775807"],
  ["23.8::real", "23.8"],
  ["0.30000000000000004::float8", "0.30000000000000004"],
  ["'-Infinity'::float8", '"-Infinity"'],
  ["12345678901234567890123.50", "12345678901234567890123.50"],
  ["'NaN'::numeric", '"NaN"'],
  [`E'é, "NULL" \\\\ {\\n'::text`, '"é, \\"NULL\\" \\\\ {\\n"'],
  ["'NULL'::varchar", '"NULL"'],
  ["'a'::char(2)", '"a "'],
  ["'\\xde00'::bytea", '"\\\\xde00"', '"3gA="'],
  ["'550e8400-e29b-41d4-a716-446655440000'::uuid", '"550e8400-e29b-41d4-a716-446655440000"'],
  ["'2026-03-01'::date", '"2026-03-01"'],
  ["'infinity'::date", '"infinity"'],
  ["'08:30:00.00025'::time", '"08:30:00.00025"'],
  ["'2026-03-29 02:30:00.000001'::timestamp", '"2026-03-29T02:30:00.000001"'],
  ["'2026-07-01 12:00:00.123456+00'::timestamptz", '"2026-07-01T14:00:00.123456+02:00"'],
  ["'1 month 2 days 3.5 seconds'::interval", '"1 mon 2 days 00:00:03.5"'],
  [`E'{"snake_case":\\n 1.10}'::json`, '{"snake_case":1.10}'],
  [`'{"b": 9007199254740993}'::jsonb`, '{"b":9007199254740993}'],
];

/** The recipes that parse values keep these as text, and an array of them too. */
const POSTGRES_TEXT = [
  ["'10.0.0.1/8'::inet", '"10.0.0.1/8"'],
  ["12.5::money", '"$12.50"'],
  ["'12:00:00+05:30'::timetz", '"12:00:00+05:30"'],
  ["point(1.5, 2)", '"(1.5,2)"'],
  ["int4range(1, 5)", '"[1,5)"'],
  ["B'101'", '"101"'],
];

const DUCKDB = [
  ["true", "true"],
  ["(-128)::TINYINT", "-128"],
  ["4294967295::UINTEGER", "4294967295"],
  ["-9223372036854775807", "-9223372036854775807"],
  ["170141183460469231731687303715884105727::HUGEINT", "170141183460469231731687303715884105727"],
  ["23.8::FLOAT", "23.8"],
  ["'NaN'::FLOAT", "null"],
  ["0.30000000000000004::DOUBLE", "0.30000000000000004"],
  ["'NaN'::DOUBLE", "null"],
  ["-0.05::DECIMAL(4, 2)", "-0.05"],
  ["12345678901234567890123.50::DECIMAL(30, 2)", "12345678901234567890123.50"],
  [`'é "x"'`, '"é \\"x\\""'],
  ["'\\xDE'::BLOB", '"3g=="'],
  ["'\\x5CxDE'::BLOB", '"XHhERQ=="'],
  ["'b'::ENUM('a', 'b')", '"b"'],
  ["'550e8400-e29b-41d4-a716-446655440000'::UUID", '"550e8400-e29b-41d4-a716-446655440000"'],
  [`'{"a": 1.10}'::JSON`, '{"a":1.10}'],
  ["DATE '2026-03-01'", '"2026-03-01"'],
  ["'infinity'::DATE", "null"],
  ["'-infinity'::TIMESTAMP_MS", "null"],
  ["TIME '08:30:00.00025'", '"08:30:00.00025"'],
  ["'12:00:00+05:30'::TIMETZ", '"12:00:00+05:30"'],
  ["'1969-12-31 23:59:59.999999999'::TIMESTAMP_NS", '"1969-12-31T23:59:59.999999999"'],
  // The driver gives a time in the process's zone.
  ["'2026-03-01 12:00:00.123456+00'::TIMESTAMPTZ", '"2026-03-01T17:30:00.123456+05:30"'],
  ["INTERVAL '1 month 2 days 3.5 seconds'", '{"months":1,"days":2,"micros":"3500000"}'],
  ["{'net': 41.07, 'at': 'infinity'::DATE}", '{"net":41.07,"at":null}'],
  ["MAP {7: 41.07}", '[{"key":7,"value":41.07}]'],
  ["'101'::BIT", '"101"'],
];

const inArray = ([sql, json]) => [`ARRAY[${sql}, NULL]`, `[${json},null]`];

/** Returns a query of two rows, the second all nulls, and its JSON. */
function tableOf(columns) {
  const cells = columns.map(([sql], at) => `${sql} AS c${at}`);
  const rowOf = (textOf) => `{${columns.map((column, at) => `"c${at}":${textOf(column)}`)}}`;
  return [
    `SELECT cells.* FROM generate_series(0, 1) AS t(n) LEFT JOIN (SELECT ${cells}) AS cells ON n = 0 ORDER BY n`,
    `[${rowOf(([, json]) => json)},${rowOf(() => null)}]`,
  ];
}

function postgresTable(columns) {
  const nested = ["ARRAY[[1.50, NULL], [3, 4]]", "[[1.50,null],[3,4]]"];
  return tableOf([
    ...columns,
    ...columns.map(inArray),
    ...POSTGRES_TEXT,
    nested,
    ["'{}'::date[]", "[]"],
  ]);
}

export const EVERY_TYPE = {
  postgresJson: postgresTable(POSTGRES),
  postgresValues: postgresTable(POSTGRES.map(([sql, json, parsed = json]) => [sql, parsed])),
  duckdb: tableOf([...DUCKDB, ...DUCKDB.map(inArray)]),
};

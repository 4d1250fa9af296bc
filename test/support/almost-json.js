import fc from "fast-check";

const scrap = fc.constantFrom(
  ...'[]{}:,"\\/ \t\n\r\f\0-+.eE019abfnrtuxé\ud800',
  ...["true", "false", "null", '"a"', '"a":', "\\u12aF", "0.5", "1e5"],
);

const mutated = fc
  .tuple(
    fc.jsonValue({ maxDepth: 3 }),
    fc.nat(1),
    fc.array(fc.tuple(fc.nat(), fc.nat(1), fc.option(scrap)), { maxLength: 2 }),
  )
  .map(([value, indent, edits]) =>
    edits.reduce(
      (json, [place, cut, insert]) => {
        const at = place % (json.length + 1);
        return json.slice(0, at) + (insert ?? "") + json.slice(at + cut);
      },
      JSON.stringify(value, null, indent),
    ),
  );

const soup = (unit) => fc.string({ unit, maxLength: 7 });

/** Text that is JSON, or is close to it. */
export const almostJson = fc.oneof(
  mutated,
  soup(scrap),
  soup(fc.constantFrom(..."-+.eE01")),
  soup(fc.constantFrom(..."[]{}:,1", '""')),
  soup(scrap).map((inside) => `"${inside}"`),
);

export function parses(json) {
  try {
    JSON.parse(json);
    return true;
  } catch {
    return false;
  }
}

import fc from "fast-check";

// `npm run fuzz` sets FUZZ to a multiple of the usual runs, each time with a new seed.
const effort = Number(process.env.FUZZ ?? 1);
const seed = Number(process.env.SEED ?? (process.env.FUZZ ? Date.now() : 2026));

export const check = (runs, property) => fc.assert(property, { seed, numRuns: runs * effort });

const unit = fc.oneof(
  { weight: 4, arbitrary: fc.integer({ min: 0x20, max: 0x7f }) },
  fc.integer({ min: 0, max: 0x1f }),
  fc.constantFrom(0x22, 0x5c, 0x3c, 0x3e, 0x26, 0x5b, 0x7d, 0x2c, 0x3a, 0x2028, 0x2029, 0xfeff),
  fc.integer({ min: 0x80, max: 0x10ffff }),
  fc.integer({ min: 0x80, max: 0x900 }),
  fc.integer({ min: 0xd800, max: 0xdfff }),
);

/** Any string, lone surrogates included. */
export const text = (maxLength = 70) =>
  fc.array(unit, { maxLength, size: "max" }).map((points) => String.fromCodePoint(...points));

const smallValue = fc
  .anything({
    key: fc.oneof(text(8), fc.constantFrom("__proto__", "constructor", "toJSON", "0", "length")),
    values: [
      text(),
      fc.double(),
      fc.maxSafeInteger(),
      fc.boolean(),
      fc.constantFrom(null, undefined),
    ],
    maxDepth: 4,
    withBoxedValues: true,
    withDate: true,
    withNullPrototype: true,
    withSparseArray: true,
  })
  .filter((item) => item !== undefined);

/** Small values repeated until they fill from one to a dozen batches and chunks, below some nesting. */
const largeValue = fc
  .tuple(
    fc.array(smallValue, { minLength: 1, maxLength: 4 }),
    fc.integer({ min: 4000, max: 50_000 }),
    fc.nat(20),
    fc.boolean(),
  )
  .map(([parts, bytes, depth, isRecord]) => {
    const count = Math.min(Math.ceil((bytes * parts.length) / JSON.stringify(parts).length), 1500);
    const items = Array.from({ length: count }, (_, i) => parts[i % parts.length]);
    let large = isRecord ? Object.fromEntries(items.map((item, i) => [`k${i}`, item])) : items;
    for (let level = 0; level < depth; level++)
      large = level % 2 ? [large, level] : { large, level };
    return large;
  });

/** Any value that JSON.stringify gives text for, and on which we must agree with it. */
export const value = fc.oneof({ weight: 9, arbitrary: smallValue }, largeValue);

export const options = fc.record(
  {
    indent: fc.oneof(
      fc.integer({ min: -1, max: 12 }),
      fc.constantFrom("\t", "", "  \t        \t "),
    ),
    ascii: fc.boolean(),
    html: fc.boolean(),
    lines: fc.boolean(),
    borrow: fc.boolean(),
  },
  { requiredKeys: [] },
);

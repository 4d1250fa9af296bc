// The documents that must give the same bytes on every host. They are plain
// data, so that Python can build them too: a `$` member asks for a special node.

let state = 2026;
const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
const many = (count, make) => Array.from({ length: count }, (_, i) => make(i));

const mixed = [
  { 'k"\n': ["é語😀", "\ud800", "</script>\u2028\x00\x7f", true, false, null, {}, []] },
  1e21,
];

export const documents = [
  { value: mixed },
  { value: mixed, options: { indent: "  ", ascii: true, html: true } },
  { value: mixed, options: { lines: true } },
  { value: many(640, (i) => Number(`${random() * 9}e${i - 332}`)) },
  { value: many(900, () => random() * 360 - 180) },
  { value: 'é"😀x'.repeat(1200) },
  {
    value: [
      { $: "integer", value: "18446744073709551615" },
      { $: "integer", value: "-9223372036854775808" },
      { $: "float32", value: 23.8 },
      { $: "fixed", value: 1.005, decimals: 2 },
      { $: "raw", value: "[ 1.0, 1E2 ]" },
      { $: "date", value: -62198755200001 },
    ],
    json: '[18446744073709551615,-9223372036854775808,23.8,1.00,[1.0,1E2],"-000002-12-31T23:59:59.999Z"]',
  },
];

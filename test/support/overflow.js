// Tries one call with less and less of the stack in use, until it gets through, and prints the
// states that it left on the way. The first sweep meets functions that V8 has yet to compile.
//
//     node test/support/overflow.js WASM CALL

import { readFileSync } from "node:fs";
import { createPool, deferred } from "jemi-wasm";

const [wasm, code] = process.argv.slice(2);
const call = new Function("it", `with (it) return ${code};`);
const pool = createPool({ module: readFileSync(wasm), stringBytes: 1400 });

function setUp() {
  pool.reset();
  const [text, number] = [pool.string(""), pool.float(0)];
  // The next string that is stored compacts the store.
  for (let i = 0; i < 18; i++) text.set(`${i % 10}`.repeat(378));
  const child = pool.array(text, number, pool.lazy([4]));
  const root = pool.from({ first: 0, child, last: [1, 2] });
  const [loose, list, later] = [pool.array(5), pool.list(8, 9), deferred(() => 7)];
  return { pool, text, number, child, root, loose, list, later };
}

function stateOf({ root, loose, list }) {
  const texts = [root, loose, list].map((node) => {
    try {
      return `${node}`;
    } catch (error) {
      return error.code;
    }
  });
  const { nodes, stringBytes } = pool.usage();
  return JSON.stringify([texts, nodes.used, stringBytes.used]);
}

/** The state after a call that has `spare` frames of stack, and whether it got through. */
function attempt(spare) {
  const it = setUp();
  let frames = 0;
  let fault;
  function descend() {
    try {
      descend();
    } catch {
      // The deepest frame starts the count.
    }
    if (frames++ !== spare) return;
    try {
      call(it);
    } catch (error) {
      fault = error;
    }
  }
  descend();
  if (fault && !(fault instanceof RangeError)) throw fault;
  return [stateOf(it), !fault];
}

const states = new Set();
let [failures, after] = [0, undefined];
for (let sweep = 0; sweep < 3; sweep++) {
  for (let spare = 0, isThrough = false; !isThrough; spare++) {
    [after, isThrough] = attempt(spare);
    states.add(after);
    if (!isThrough) failures++;
  }
}
console.log(JSON.stringify({ before: stateOf(setUp()), after, states: [...states], failures }));

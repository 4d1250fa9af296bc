import { decode } from "./expect.js";

/** The text of each batch, and then the error if there is one. */
export async function all(output) {
  const texts = [];
  try {
    for await (const { bytes } of output) texts.push(decode(bytes));
  } catch (thrown) {
    texts.push(thrown);
  }
  return texts;
}

/** A generator that counts what it gives, and ends by calling `end`. */
export function spied(isAsync, items, end = () => {}) {
  const state = { pulled: 0, isClosed: false };
  function* now() {
    try {
      for (const item of items) yield (state.pulled++, item);
      return end();
    } finally {
      state.isClosed = true;
    }
  }
  async function* later() {
    await (yield* now());
  }
  return Object.assign(state, { items: isAsync ? later() : now() });
}

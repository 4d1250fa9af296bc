// Reads a long response with a short timeout, and prints how it ended.

import { toResponse } from "jemi-wasm";

export default {
  async test() {
    let rows = 0;
    function* source() {
      for (; rows < 5e6; rows++) yield { id: rows, temp: rows / 7 };
    }
    const { body } = await toResponse(source(), {}, { signal: AbortSignal.timeout(20) });
    const error = await body.pipeTo(new WritableStream()).catch(({ name }) => name);
    console.log(JSON.stringify({ error, rows }));
  },
};

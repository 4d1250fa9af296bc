import * as jemi from "jemi-wasm";
import { run } from "./run.js";

export default {
  async test() {
    console.log(JSON.stringify(await run(jemi)));
  },
};

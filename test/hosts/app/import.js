import * as jemi from "jemi-wasm";
import { run } from "./run.js";

run(jemi).then((results) => console.log(JSON.stringify(results)));

import * as jemi from "./node_modules/jemi-wasm/build/jemi.min.js";
import { report } from "./report.js";
import { run } from "./run.js";

if (globalThis.document) report(run(jemi));
else run(jemi).then((results) => postMessage(results));

import * as jemi from "jemi-wasm";
import { report } from "./report.js";
import { run } from "./run.js";

report(run(jemi));

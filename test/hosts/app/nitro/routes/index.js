import * as jemi from "jemi-wasm";
import { run } from "../../run.js";

export default async () => jemi.toResponse(await run(jemi));

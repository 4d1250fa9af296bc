import { createPool, raw } from "jemi-wasm";
import required from "./required.cjs";

console.log(`${createPool().array(required.raw("1"), required.asArray([raw("2")]))}`);

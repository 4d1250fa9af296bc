// jemi's first classic use: a document in one expression. docs/devices.md says how to build it.

import { Flag, pool, stdout } from "jemi-wasm/assembly";

pool.create(30, 64);
const colors = pool
  .object()
  .add("yellow", pool.array().append(255).append(255).append(0))
  .add("cyan", pool.array().append(0).append(255).append(255))
  .add("magenta", pool.array().append(255).append(0).append(255));
pool.object().add("colors", colors).emit(stdout, Flag.Lines);

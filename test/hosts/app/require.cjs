const jemi = require("jemi-wasm");

import("./run.js").then(async ({ run }) => console.log(JSON.stringify(await run(jemi))));

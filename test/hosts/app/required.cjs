const { asArray, raw } = require("jemi-wasm");

module.exports = { asArray, raw };

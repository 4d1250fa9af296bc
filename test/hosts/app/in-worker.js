import { report } from "./report.js";

const worker = new Worker("single-file.js", { type: "module" });
report(new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data))));

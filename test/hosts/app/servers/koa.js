import Koa from "koa";
import { toResponse } from "jemi-wasm";
import { valueFor } from "./values.js";

const app = new Koa().use(async (context) => {
  const leaving = new AbortController();
  context.res.on("close", () => leaving.abort());
  context.body = await toResponse(valueFor(context.url), {}, { signal: leaving.signal });
});
app.listen(Number(process.env.PORT), "127.0.0.1");

import { type JemiNode, JemiError, createPool, encode } from "jemi-wasm";

const pool = createPool();
const node: JemiNode | undefined = pool.object({ a: pool.string("a").copy().set("b") }).get("a");
export const text: string | null = node?.kind === "string" ? node.value : null;
export const response = new Response(encode([1]));
export const isFull = (error: unknown): boolean =>
  error instanceof JemiError && error.code === "POOL_FULL";

// @ts-expect-error a string takes no number
pool.string("a").set(1);
// @ts-expect-error a float takes no bigint
pool.float(1).set(1n);
// @ts-expect-error an array has no keys
pool.array().add("a", 1);

import { type JemiNode, JemiError, createPool, encode } from "jemi-wasm";

const j = createPool();
const node: JemiNode | undefined = j.object({ a: j.string("a").copy().set("b") }).get("a");
export const text: string | null = node?.kind === "string" ? node.value : null;
export const response = new Response(encode([1]));
export const isFull = (error: unknown): boolean =>
  error instanceof JemiError && error.code === "POOL_FULL";

// @ts-expect-error a string takes no number
j.string("a").set(1);
// @ts-expect-error a float takes no bigint
j.float(1).set(1n);
// @ts-expect-error an array has no keys
j.array().add("a", 1);

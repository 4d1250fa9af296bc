// A stack overflow can stop any call, inside the module too, and what had changed by then stays
// changed. So an edit of several steps first makes sure of the stack that it needs. From then on it calls only the
// module and what has just run, since V8 asks for 40 KB to compile a function at its first call.

/** Several times what the module's deepest edit takes, in words. */
const WORDS = 128;

/** Throws a RangeError unless there is room. It pushes its arguments for a built-in that ignores them. */
export const reserveStack = /* @__PURE__ */ (Object.prototype.valueOf as () => unknown).bind(
  {},
  ...(Array<number>(WORDS).fill(0) as []),
);

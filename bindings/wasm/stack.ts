// Keeps an edit all or nothing when the stack is nearly full. A stack overflow can stop any call,
// even inside the module, and what had changed by then stays changed.
//
// The rule: an edit of several steps calls `reserveStack` before it changes anything. From then on
// it calls only the module's exports, and JavaScript functions that have just run. Any other
// function may need compiling first, for which V8 requires 40 KB of free stack.

/** The stack to reserve, in words. It is several times what the module's deepest edit takes. */
const WORDS = 128;

/**
 * Throws a RangeError unless the stack has room. It pushes WORDS arguments for a built-in that
 * ignores them.
 */
export const reserveStack = /* @__PURE__ */ (Object.prototype.valueOf as () => unknown).bind(
  {},
  ...(Array<number>(WORDS).fill(0) as []),
);

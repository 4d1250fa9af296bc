// The bundler supplies a module's bytes; workerd supplies it compiled.
declare module "*.wasm" {
  const source: Uint8Array<ArrayBuffer> | WebAssembly.Module;
  export default source;
}

// assembly/abi.ts is compiled in both languages, and uses this one AssemblyScript type.
type i32 = number;

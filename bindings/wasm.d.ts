// The bundler supplies a module's bytes; workerd supplies it compiled.
declare module "*.wasm" {
  const source: Uint8Array<ArrayBuffer> | WebAssembly.Module;
  export default source;
}

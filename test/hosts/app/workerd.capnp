using Workerd = import "/workerd/workerd.capnp";

const config :Workerd.Config = (
  services = [(name = "main", worker = (
    compatibilityDate = "2024-01-01",
    modules = [
      (name = "workerd.js", esModule = embed "out/workerd.js"),
      (name = "jemi.wasm", wasm = embed "out/jemi.wasm"),
    ],
  ))],
);

using Workerd = import "/workerd/workerd.capnp";

const config :Workerd.Config = (
  services = [(name = "main", worker = (
    compatibilityDate = "2024-01-01",
    compatibilityFlags = ["enable_request_signal"],
    modules = [
      (name = "worker.js", esModule = embed "out/worker.js"),
      (name = "jemi.wasm", wasm = embed "out/jemi.wasm"),
    ],
  ))],
  sockets = [(name = "http", http = (), service = "main")],
);

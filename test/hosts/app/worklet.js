/* global jemi, AudioWorkletProcessor, registerProcessor -- The test puts the import first. */

class Meter extends AudioWorkletProcessor {
  frame = jemi.createPool().object({ label: "", peak: 0, samples: 0 });
  target = new Uint8Array(256);

  process([[samples]]) {
    const { frame, target } = this;
    frame.get("label").set("é".repeat(60));
    frame.get("peak").set(Math.max(...samples));
    frame.get("samples").set(samples.length);
    const bytes = target.slice(0, frame.emitInto(target));
    this.port.postMessage([bytes, frame.toString()]);
    return false;
  }
}

registerProcessor("meter", Meter);

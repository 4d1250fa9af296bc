import { report } from "./report.js";

async function measure() {
  const context = new OfflineAudioContext(1, 128, 44100);
  await context.audioWorklet.addModule("processor.js");
  const meter = new AudioWorkletNode(context, "meter");
  const source = new ConstantSourceNode(context, { offset: 0.5 });
  source.connect(meter).connect(context.destination);
  source.start();
  const message = new Promise((resolve, reject) => {
    meter.port.onmessage = resolve;
    meter.onprocessorerror = reject;
  });
  await context.startRendering();
  const [bytes, text] = (await message).data;
  return [new TextDecoder().decode(bytes), text];
}

report(measure());

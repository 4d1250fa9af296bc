import { JSON } from "json-as";
import { EPOCH, PACKET, reading } from "./shared";

export { PACKET, READINGS } from "./shared";


@json
class Vector {
  x: f64 = 0;
  y: f64 = 0;
  z: f64 = 0;
}


@json
class Frame {
  device: string = "pump-7";
  sequence: i32 = 0;
  timestamp: i64 = 0;
  temperature: f64 = 0;
  humidity: f64 = 0;
  pressure: f64 = 0;
  acceleration: Vector = new Vector();
  rotation: Vector = new Vector();
  status: string = "running";
}

const plain = new Frame();
let text = JSON.stringify(plain);

export function run(i: i32): i32 {
  plain.sequence = i;
  plain.timestamp = EPOCH + i;
  plain.temperature = reading(i, 0);
  plain.humidity = reading(i, 1);
  plain.pressure = reading(i, 2);
  plain.acceleration.x = reading(i, 3);
  plain.acceleration.y = reading(i, 4);
  plain.acceleration.z = reading(i, 5);
  plain.rotation.x = reading(i, 6);
  plain.rotation.y = reading(i, 7);
  plain.rotation.z = reading(i, 8);
  text = JSON.stringify(plain, text); // reuses the string
  return <i32>String.UTF8.encodeUnsafe(changetype<usize>(text), text.length, PACKET);
}

import { Token } from "../../assembly/abi.js";
import { Wrapper, type Write } from "../sources/wrapper.js";

const putFloat32: Write = ({ reader, head }, number) =>
  reader.tokens.addDouble(head | Token.Float32, number as number);

/** Returns a value that is written with the short digits of a finite float32. */
export function float32Of(number: number): Wrapper {
  return new Wrapper(number, putFloat32);
}

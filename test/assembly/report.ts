// How a case tells its test what it has seen.

@external("test", "text")
export declare function reportText(address: usize, size: i32): void;


@external("test", "number")
export declare function report(value: f64): void;

export function say(text: string): void {
  const bytes = String.UTF8.encode(text);
  reportText(changetype<usize>(bytes), bytes.byteLength);
}

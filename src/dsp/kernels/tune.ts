export const T = allocateT();
function allocateT(): usize {
  return heap.alloc(8 * 64);
}
export function P(i: i32, d: f64): f64 {
  const v = load<f64>(T + (i << 3));
  return v === 0 ? d : v;
}
export declare function log(a: f64, b: f64, c: f64, d: f64, e: f64, f: f64, g: f64, h: f64): void;

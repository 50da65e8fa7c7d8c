// The signal's correlation with itself a little later, whose angle gives a carrier's frequency.
import { im, re } from './band';
import { floatAt, productDifference, productSum, sumEach } from './simd';

/** Σ x[n + lag] x*[n] over `count` samples from `from`, in lanes 0 and 1. `count` is rounded up to a multiple of 4. */
export function lagProduct(from: i32, count: i32, lag: i32): v128 {
  const none = f32x4.splat(0);
  let sumRe = none;
  let sumIm = none;
  for (let i = floatAt(re, from), q = floatAt(im, from), end = floatAt(i, count); i < end; i += 16, q += 16) {
    const laterRe = v128.load(floatAt(i, lag));
    const laterIm = v128.load(floatAt(q, lag));
    sumRe = f32x4.add(sumRe, productSum(laterRe, v128.load(i), laterIm, v128.load(q)));
    sumIm = f32x4.add(sumIm, productDifference(laterIm, v128.load(i), laterRe, v128.load(q)));
  }
  return sumEach(sumRe, sumIm, none, none);
}

export function angleOf(product: v128): f64 {
  return Math.atan2(f32x4.extract_lane(product, 1), f32x4.extract_lane(product, 0));
}

/** The rate of turning nearest to `rough` that gives `angle` after `lag`. */
export function refineTurning(rough: f64, angle: f64, lag: f64): f64 {
  const turns = (angle - rough * lag) / (2 * Math.PI);
  return rough + (2 * Math.PI * (turns - nearest(turns))) / lag;
}

import { Address } from '../src/backend/cpu/abi';

export const NO_SUMS: v128 = f64x2(0, 0);

export function get(address: usize): v128 {
  return v128.load(address, 0, 4);
}

export function put(address: usize, value: v128): void {
  v128.store(address, value, 0, 4);
}

/** Stores the first `count` lanes, so that the end of a row leaves the next row alone. */
export function putSome(address: usize, value: v128, count: i32): void {
  if (count >= 4) return put(address, value);
  if (count >= 1) v128.store32_lane(address, value, 0);
  if (count >= 2) v128.store32_lane(address + 4, value, 1);
  if (count >= 3) v128.store32_lane(address + 8, value, 2);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function subtract(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function times(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

/** Zero where the diagonal is. The bound is loaded, since V8 takes three instructions to make a constant. */
export function whereFree(values: v128, diagonal: v128): v128 {
  return v128.and(values, f32x4.gt(diagonal, v128.load(Address.tiny)));
}

export function divide(a: v128, b: v128): v128 {
  return whereFree(f32x4.div(a, b), b);
}

function total(lanes: v128): f64 {
  const pairs = f64x2.add(
    f64x2.promote_low_f32x4(lanes),
    f64x2.promote_low_f32x4(f32x4.shuffle(lanes, lanes, 2, 3, 2, 3)),
  );
  return f64x2.extract_lane(pairs, 0) + f64x2.extract_lane(pairs, 1);
}

/** A kernel's two sums, each gathered from four lanes. */
export function sums(first: v128, second: v128 = f32x4(0, 0, 0, 0)): v128 {
  return f64x2(total(first), total(second));
}

import { expect } from 'vitest';
import { assemble, dot, relativeResidual } from './reference.js';

/** Each value within `tolerance` times its own entry of `scales`, which is by default the largest expected value. */
export function expectClose(actual, expected, tolerance, scales) {
  expect(actual.length).toBe(expected.length);
  const largest = expected.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const worst = expected.findIndex(
    (value, i) => !(Math.abs(actual[i] - value) <= tolerance * (scales?.[i] ?? largest)),
  );
  expect(worst, `value ${worst} is ${actual[worst]}, not ${expected[worst]}`).toBe(-1);
}

/** Converged, by a residual that is computed here, with NaN and fixed heads in the right cells. */
export function expectSolved(problem, { head, report }, tolerance = 1e-9) {
  expect(report.status).toBe('converged');
  const residual = relativeResidual(problem, head);
  expect(residual).toBeLessThanOrEqual(1.001 * tolerance);
  expect(Math.abs(residual - report.relativeResidual)).toBeLessThan(0.01 * tolerance);
  const { free, fixed } = assemble(problem);
  expect([...head].filter((_, cell) => !free[cell])).toEqual(fixed.filter((_, cell) => !free[cell]));
}

export async function rejection(promise) {
  return promise.then(
    () => expect.unreachable('it should have been refused'),
    (error) => error,
  );
}

/** A few roundings of f32. */
export const F32 = 2e-6;

export const magnitudes = (values) => values.map(Math.abs);

export function expectSum(actual, x, y, scales = magnitudes(y)) {
  expectClose([actual], [dot(x, y)], F32, [dot(magnitudes(x), scales)]);
}

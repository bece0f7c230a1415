#include "../extended/functions.wgsl"
#include "../lib/grid.wgsl"

@group(0) @binding(0) var<storage, read> head: array<vec2u>;
@group(0) @binding(1) var<storage, read> soil: array<vec2u>;
@group(0) @binding(2) var<storage, read> oldWater: array<vec2u>;
@group(0) @binding(3) var<storage, read> sources: array<vec2u>;
@group(0) @binding(4) var<storage, read_write> balance: array<vec2u>;
@group(0) @binding(5) var<storage, read_write> water: array<vec2u>;
@group(0) @binding(6) var<storage, read_write> permeability: array<vec2u>;
@group(0) @binding(7) var<storage, read_write> slopes: array<f32>;

// The fields of `soil`: see src/backend/verbs/transient.ts.
const PORE_VOLUME = 0u;
const ELASTIC_VOLUME = 1u;
const ELEVATION = 2u;
const ALPHA = 3u;
const N = 4u;
const M = 5u;
const RESIDUAL_SATURATION = 6u;
const SATURATION_RANGE = 7u;

fn soilAt(field: u32, slot: u32) -> Wide {
  return wideFromDouble(soil[faceOf(params.grid, field, slot)]);
}

fn kernel(slot: u32) -> vec2f {
  let pressure = wideAdd(wideFromDouble(head[slot]), wideNegate(soilAt(ELEVATION, slot)));
  let suction = wideMultiply(soilAt(ALPHA, slot), wideNegate(pressure));
  var effective = WIDE_ONE;
  var relative = WIDE_ONE;
  // Of the effective saturation and the relative permeability, by pressure.
  var derivatives = vec2f();
  if suction.bits.y != 0 && !suction.negative {
    // With a = uⁿ: S_e = (1 + a)^−m and k_r = (1 − (a / (1 + a))^m)² √S_e.
    let m = soilAt(M, slot);
    let logA = wideMultiply(soilAt(N, slot), wideLog(suction));
    let minusLogSum = wideNegate(wideLog(wideAdd(WIDE_ONE, wideExp(logA))));
    let root = wideExp(wideScale(wideMultiply(m, minusLogSum), -1));
    let drained = wideExp(wideMultiply(m, wideAdd(logA, minusLogSum)));
    let open = wideAdd(WIDE_ONE, wideNegate(drained));
    effective = wideMultiply(root, root);
    relative = wideMultiply(wideMultiply(open, open), root);
    let slope = narrow(soilAt(ALPHA, slot)) * narrow(m) * narrow(soilAt(N, slot)) * narrow(drained) * exp(max(narrow(minusLogSum), -80));
    let bracket = 2 * narrow(root) / max(narrow(suction), 1e-12) + 0.5 * narrow(open) * reciprocal(narrow(root));
    derivatives = vec2f(slope, slope * narrow(open) * bracket);
  }
  let range = soilAt(SATURATION_RANGE, slot);
  let elastic = soilAt(ELASTIC_VOLUME, slot);
  let saturation = wideAddProduct(soilAt(RESIDUAL_SATURATION, slot), range, effective);
  let room = wideAddProduct(soilAt(PORE_VOLUME, slot), elastic, pressure);
  let stored = wideToDouble(wideMultiply(saturation, room));
  let rate = wideAdd(widen(inputs.x), wideAdd(widen(inputs.y), widen(inputs.z)));
  let gain = wideAdd(wideFromDouble(stored), wideNegate(wideFromDouble(oldWater[slot])));
  water[slot] = stored;
  balance[slot] = wideToDouble(wideAddProduct(wideNegate(wideFromDouble(sources[slot])), gain, rate));
  permeability[slot] = wideToDouble(relative);
  slopes[slot] = max(0, inputs.x * (narrow(room) * narrow(range) * derivatives.x + narrow(elastic) * narrow(saturation)));
  slopes[faceOf(params.grid, 1, slot)] = derivatives.y;
  return vec2f();
}

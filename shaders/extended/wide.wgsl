// Floating point with a 64-bit significand, in integer arithmetic. Pairs of floats would not do: WGSL
// lets a compiler reassociate sums, and some erase the rounding error that such pairs depend on.
// Results are truncated, with a relative error below 2⁻⁶¹. There is no NaN, infinity or subnormal.

// The value is ±bits·2^(exponent − 63). `bits` is (low word, high word), with the top bit set unless zero.
struct Wide {
  bits: vec2u,
  exponent: i32,
  negative: bool,
}

const WIDE_ZERO = Wide(vec2u(), -100000, false);

fn shiftedLeft(bits: vec2u, count: u32) -> vec2u {
  if count >= 32 {
    return vec2u(0, bits.x << (count - 32));
  }
  // Two shifts, because a shift by 32 is a shift by 0.
  return vec2u(bits.x << count, (bits.y << count) | ((bits.x >> 1) >> (31 - count)));
}

fn shiftedRight(bits: vec2u, count: u32) -> vec2u {
  if count >= 32 {
    return vec2u(select(0, bits.y >> (count - 32), count < 64), 0);
  }
  return vec2u((bits.x >> count) | ((bits.y << 1) << (31 - count)), bits.y >> count);
}

fn sum64(a: vec2u, b: vec2u) -> vec2u {
  let low = a.x + b.x;
  return vec2u(low, a.y + b.y + u32(low < a.x));
}

fn product64(a: u32, b: u32) -> vec2u {
  let parts = vec2u(a & 0xffff, a >> 16).xxyy * vec2u(b & 0xffff, b >> 16).xyxy;
  let outer = sum64(parts.xw, vec2u(parts.y << 16, parts.y >> 16));
  return sum64(outer, vec2u(parts.z << 16, parts.z >> 16));
}

fn normalised(bits: vec2u, exponent: i32, negative: bool) -> Wide {
  if (bits.x | bits.y) == 0 {
    return WIDE_ZERO;
  }
  let zeros = select(countLeadingZeros(bits.y), 32 + countLeadingZeros(bits.x), bits.y == 0);
  return Wide(shiftedLeft(bits, zeros), exponent - i32(zeros), negative);
}

fn wideNegate(a: Wide) -> Wide {
  return Wide(a.bits, a.exponent, !a.negative);
}

fn wideScale(a: Wide, exponent: i32) -> Wide {
  return Wide(a.bits, select(a.exponent + exponent, a.exponent, a.bits.y == 0), a.negative);
}

fn wideAdd(a: Wide, b: Wide) -> Wide {
  // One bit of headroom takes the carry.
  let exponent = max(a.exponent, b.exponent) + 1;
  let first = shiftedRight(a.bits, u32(exponent - a.exponent));
  let second = shiftedRight(b.bits, u32(exponent - b.exponent));
  if a.negative == b.negative {
    return normalised(sum64(first, second), exponent, a.negative);
  }
  let difference = sum64(first, sum64(~second, vec2u(1, 0)));
  let flipped = (difference.y >> 31) == 1;
  return normalised(select(difference, sum64(~difference, vec2u(1, 0)), flipped), exponent, a.negative != flipped);
}

fn wideMultiply(a: Wide, b: Wide) -> Wide {
  var bits = product64(a.bits.y, b.bits.y);
  bits = sum64(bits, vec2u(product64(a.bits.y, b.bits.x).y, 0));
  bits = sum64(bits, vec2u(product64(a.bits.x, b.bits.y).y, 0));
  return normalised(bits, a.exponent + b.exponent + 1, a.negative != b.negative);
}

// From an f32 and the 29 bits that follow its last.
fn wideFromSplit(high: f32, low: u32) -> Wide {
  let word = bitcast<u32>(high);
  let biased = (word >> 23) & 0xff;
  if biased == 0 {
    return WIDE_ZERO;
  }
  return Wide(vec2u(low << 11, 0x80000000 | (word << 8) | (low >> 21)), i32(biased) - 127, (word >> 31) == 1);
}

// From the words of an IEEE 754 double.
fn wideFromDouble(words: vec2u) -> Wide {
  let biased = (words.y >> 20) & 0x7ff;
  if biased == 0 {
    return WIDE_ZERO;
  }
  return Wide(shiftedLeft(words, 11) | vec2u(0, 0x80000000), i32(biased) - 1023, (words.y >> 31) == 1);
}

// Rounds to nearest. The leading bit adds one to the exponent field, and so does a carry.
fn wideToDouble(a: Wide) -> vec2u {
  if a.exponent < -1022 {
    return vec2u();
  }
  let rounded = sum64(shiftedRight(a.bits, 11), vec2u((a.bits.x >> 10) & 1, 0));
  return rounded + vec2u(0, (u32(min(a.exponent, 1022) + 1022) << 20) | (u32(a.negative) << 31));
}

// Rounds to nearest, and saturates near 2^maxExponent.
fn wideToFloat(a: Wide, maxExponent: i32) -> f32 {
  if a.exponent < -126 {
    return 0;
  }
  let rounded = (a.bits.y >> 8) + ((a.bits.y >> 7) & 1);
  return bitcast<f32>(rounded + ((u32(min(a.exponent, maxExponent) + 126) << 23) | (u32(a.negative) << 31)));
}

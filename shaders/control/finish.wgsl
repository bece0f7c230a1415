// Ends each program, and goes back to its start if it is to run again.
fn kernel(item: u32) -> vec2f {
  jumps = control.repeats > 0;
  control.repeats -= u32(jumps);
  return vec2f();
}

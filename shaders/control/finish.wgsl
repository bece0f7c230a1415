// Ends each program, and goes back to its start if it is to run again.
fn kernel(item: u32) -> vec2f {
  control.runsLeft--;
  jumps = control.runsLeft > 0;
  return vec2f();
}

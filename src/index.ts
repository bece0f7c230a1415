export { CapacityError, DarcygridError, DeviceError, InputError } from './errors.js';
export type { Progress, SolveOptions, SolverOptions } from './flow/options.js';
export type { Report } from './flow/report.js';
export { createSolver, solve, type Solution, type Solver } from './flow/solver.js';
export type { Boundary, Field, Problem, Well } from './problem/types.js';
export { randomField, type RandomFieldOptions } from './fields/random-field.js';
export type { Method } from './methods/parts.js';

/* Solves a system that bench/hypre.ts wrote, by one of hypre's preconditioned CG solvers.
 *
 *   mpirun -n RANKS hypre FILE NX NY NZ METHOD TOLERANCE
 *
 * FILE holds eight doubles a cell: the stencil in the order of OFFSETS, then the right-hand side.
 * Prints the iterations, the relative residual and the seconds of setup plus solve, assembly aside. */
#include <HYPRE.h>
#include <HYPRE_krylov.h>
#include <HYPRE_parcsr_ls.h>
#include <HYPRE_struct_ls.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define WORLD MPI_COMM_WORLD

static int OFFSETS[7][3] = {{0, 0, 0}, {-1, 0, 0}, {1, 0, 0}, {0, -1, 0}, {0, 1, 0}, {0, 0, -1}, {0, 0, 1}};

typedef struct { double stencil[7], rhs; } Row;
typedef struct { int cells[3], axes, rank, ranks; Row *rows; } System;
typedef struct { HYPRE_Solver cg; HYPRE_Matrix A; HYPRE_Vector b, x; } Solve;

static int cell_at(const System *system, const int at[3]) {
  return at[0] + system->cells[0] * (at[1] + system->cells[1] * at[2]);
}

/* Each rank takes a slab along y, which is long in every benchmark problem. */
static Solve structured(const System *system, const char *method) {
  int low[3] = {0, 0, 0}, high[3], entries[7] = {0, 1, 2, 3, 4, 5, 6}, points = 2 * system->axes + 1;
  for (int axis = 0; axis < 3; axis++) high[axis] = system->cells[axis] - 1;
  low[1] = system->cells[1] * system->rank / system->ranks;
  high[1] = system->cells[1] * (system->rank + 1) / system->ranks - 1;

  HYPRE_StructGrid grid;
  HYPRE_StructGridCreate(WORLD, system->axes, &grid);
  HYPRE_StructGridSetExtents(grid, low, high);
  HYPRE_StructGridAssemble(grid);
  HYPRE_StructStencil stencil;
  HYPRE_StructStencilCreate(system->axes, points, &stencil);
  for (int point = 0; point < points; point++) HYPRE_StructStencilSetElement(stencil, point, OFFSETS[point]);
  HYPRE_StructMatrix A;
  HYPRE_StructMatrixCreate(WORLD, grid, stencil, &A);
  HYPRE_StructMatrixSetSymmetric(A, 1);
  HYPRE_StructMatrixInitialize(A);
  HYPRE_StructVector vectors[2];
  for (int v = 0; v < 2; v++) {
    HYPRE_StructVectorCreate(WORLD, grid, &vectors[v]);
    HYPRE_StructVectorInitialize(vectors[v]);
  }
  int at[3];
  for (at[2] = 0; at[2] <= high[2]; at[2]++)
    for (at[1] = low[1]; at[1] <= high[1]; at[1]++)
      for (at[0] = 0; at[0] <= high[0]; at[0]++) {
        Row *row = &system->rows[cell_at(system, at)];
        HYPRE_StructMatrixSetValues(A, at, points, entries, row->stencil);
        HYPRE_StructVectorSetValues(vectors[0], at, row->rhs);
        HYPRE_StructVectorSetValues(vectors[1], at, 0);
      }
  HYPRE_StructMatrixAssemble(A);
  for (int v = 0; v < 2; v++) HYPRE_StructVectorAssemble(vectors[v]);

  HYPRE_StructSolver cg, cycle;
  HYPRE_StructPCGCreate(WORLD, &cg);
  if (strcmp(method, "SMG") == 0) {
    HYPRE_StructSMGCreate(WORLD, &cycle);
    HYPRE_StructSMGSetZeroGuess(cycle);
    HYPRE_StructSMGSetTol(cycle, 0);
    HYPRE_StructSMGSetMaxIter(cycle, 1);
    HYPRE_StructPCGSetPrecond(cg, HYPRE_StructSMGSolve, HYPRE_StructSMGSetup, cycle);
  } else {
    HYPRE_StructPFMGCreate(WORLD, &cycle);
    HYPRE_StructPFMGSetZeroGuess(cycle);
    HYPRE_StructPFMGSetTol(cycle, 0);
    HYPRE_StructPFMGSetMaxIter(cycle, 1);
    /* hypre's default is Galerkin with Jacobi. The other is 7-point operators with red/black sweeps. */
    if (strcmp(method, "PFMG") == 0) {
      HYPRE_StructPFMGSetRAPType(cycle, 1);
      HYPRE_StructPFMGSetRelaxType(cycle, 2);
    }
    HYPRE_StructPCGSetPrecond(cg, HYPRE_StructPFMGSolve, HYPRE_StructPFMGSetup, cycle);
  }
  return (Solve){(HYPRE_Solver)cg, (HYPRE_Matrix)A, (HYPRE_Vector)vectors[0], (HYPRE_Vector)vectors[1]};
}

static Solve algebraic(const System *system) {
  long count = (long)system->cells[0] * system->cells[1] * system->cells[2];
  int first = count * system->rank / system->ranks, last = count * (system->rank + 1) / system->ranks - 1;
  HYPRE_IJMatrix A;
  HYPRE_IJMatrixCreate(WORLD, first, last, first, last, &A);
  HYPRE_IJMatrixSetObjectType(A, HYPRE_PARCSR);
  HYPRE_IJMatrixInitialize(A);
  Solve solve;
  for (int v = 0; v < 2; v++) {
    HYPRE_IJVector vector;
    HYPRE_IJVectorCreate(WORLD, first, last, &vector);
    HYPRE_IJVectorSetObjectType(vector, HYPRE_PARCSR);
    HYPRE_IJVectorInitialize(vector);
    for (int cell = first; v == 0 && cell <= last; cell++) HYPRE_IJVectorSetValues(vector, 1, &cell, &system->rows[cell].rhs);
    HYPRE_IJVectorAssemble(vector);
    HYPRE_IJVectorGetObject(vector, (void **)(v == 0 ? &solve.b : &solve.x));
  }
  for (int cell = first; cell <= last; cell++) {
    int columns[7], used = 0;
    double values[7];
    for (int point = 0; point < 7; point++) {
      columns[used] = cell + cell_at(system, OFFSETS[point]);
      values[used] = system->rows[cell].stencil[point];
      used += values[used] != 0;
    }
    HYPRE_IJMatrixSetValues(A, 1, &used, &cell, columns, values);
  }
  HYPRE_IJMatrixAssemble(A);
  HYPRE_IJMatrixGetObject(A, (void **)&solve.A);

  HYPRE_Solver cycle;
  HYPRE_BoomerAMGCreate(&cycle);
  HYPRE_BoomerAMGSetTol(cycle, 0);
  HYPRE_BoomerAMGSetMaxIter(cycle, 1);
  HYPRE_ParCSRPCGCreate(WORLD, &solve.cg);
  HYPRE_ParCSRPCGSetPrecond(solve.cg, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup, cycle);
  return solve;
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  HYPRE_Init();
  FILE *file = argc == 7 ? fopen(argv[1], "rb") : NULL;
  if (!file) MPI_Abort(WORLD, 2);
  System system = {.cells = {atoi(argv[2]), atoi(argv[3]), atoi(argv[4])}};
  system.axes = system.cells[2] > 1 ? 3 : 2;
  MPI_Comm_rank(WORLD, &system.rank);
  MPI_Comm_size(WORLD, &system.ranks);
  size_t count = (size_t)system.cells[0] * system.cells[1] * system.cells[2];
  system.rows = malloc(count * sizeof(Row));
  if (!system.rows || fread(system.rows, sizeof(Row), count, file) != count) MPI_Abort(WORLD, 2);

  Solve solve = strcmp(argv[5], "BoomerAMG") == 0 ? algebraic(&system) : structured(&system, argv[5]);
  HYPRE_PCGSetTwoNorm(solve.cg, 1);
  HYPRE_PCGSetTol(solve.cg, atof(argv[6]));
  HYPRE_PCGSetMaxIter(solve.cg, 1000);
  MPI_Barrier(WORLD);
  double start = MPI_Wtime();
  HYPRE_PCGSetup(solve.cg, solve.A, solve.b, solve.x);
  HYPRE_PCGSolve(solve.cg, solve.A, solve.b, solve.x);
  MPI_Barrier(WORLD);
  double seconds = MPI_Wtime() - start, residual;
  int iterations;
  HYPRE_PCGGetNumIterations(solve.cg, &iterations);
  HYPRE_PCGGetFinalRelativeResidualNorm(solve.cg, &residual);
  if (system.rank == 0) printf("%d %g %g\n", iterations, residual, seconds);
  HYPRE_Finalize();
  return MPI_Finalize();
}

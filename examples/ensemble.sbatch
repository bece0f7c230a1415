#!/bin/bash
#SBATCH --job-name=darcygrid
#SBATCH --ntasks=2
#SBATCH --time=01:00:00

# Submit it from a folder that all nodes share. If it runs out of time, submit it again.
srun npx darcygrid ensemble problem.json --count 200 --out results

import { Kernel, TaskWord } from '../src/backend/cpu/abi';
import { accumulate, extendedResidual } from './extended';
import { coarsen, measureCoupling, prolong, restrict } from './semicoarsening';
import { multiply, relax, relaxFromZero, residual } from './stencil';
import { Task } from './task';
import { addSparse, fill, gather, scatter, transmissibility } from './transfer';
import { conjugate, copy, descend, dot, zero } from './vector';

export function runKernel(task: Task, from: i32, to: i32): v128 {
  switch (task.word(TaskWord.kernel)) {
    case Kernel.zero:
      return zero(task, from, to);
    case Kernel.copy:
      return copy(task, from, to);
    case Kernel.dot:
      return dot(task, from, to);
    case Kernel.conjugate:
      return conjugate(task, from, to);
    case Kernel.descend:
      return descend(task, from, to);
    case Kernel.multiply:
      return multiply(task, from, to);
    case Kernel.relax:
      return relax(task, from, to);
    case Kernel.relaxFromZero:
      return relaxFromZero(task, from, to);
    case Kernel.measureCoupling:
      return measureCoupling(task);
    case Kernel.coarsen:
      return coarsen(task, from, to);
    case Kernel.residual:
      return residual(task, from, to);
    case Kernel.restrict:
      return restrict(task, from, to);
    case Kernel.fill:
      return fill(task, from, to);
    case Kernel.prolong:
      return prolong(task, from, to);
    case Kernel.accumulate:
      return accumulate(task, from, to);
    case Kernel.extendedResidual:
      return extendedResidual(task, from, to);
    case Kernel.scatter:
      return scatter(task, from, to);
    case Kernel.gather:
      return gather(task, from, to);
    case Kernel.transmissibility:
      return transmissibility(task, from, to);
    case Kernel.addSparse:
      return addSparse(task);
  }
  return unreachable();
}

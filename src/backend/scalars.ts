import { SCALAR_CAPACITY, type Scalar } from './backend.js';
import { Ranges } from './ranges.js';

/** Keeps track of which places in a backend's table of scalars are in use. */
export class ScalarTable {
  private readonly places = new Ranges(0, SCALAR_CAPACITY);

  take(): Scalar {
    const place = this.places.take(1);
    if (place === undefined) throw new Error(`A solver cannot hold more than ${SCALAR_CAPACITY} scalars.`);
    return place as Scalar;
  }

  release(scalar: Scalar): void {
    this.places.release(scalar);
  }
}

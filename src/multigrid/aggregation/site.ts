import type { DeviceArray, Operator } from '../../backend/backend.js';
import { isHost, type HostBackend } from '../../backend/host.js';
import { openHost } from '../../backend/open.js';
import { Workspace } from '../../backend/workspace.js';
import type { Domain } from '../../problem/domain.js';

/** Where aggregates are built: in place on the CPU backend, or for a GPU on one that is opened for the while. */
export interface Site {
  readonly host: HostBackend;
  readonly workspace: Workspace;
  /** The finest matrix, with the slots that it has on the device. */
  readonly operator: Operator;
  /** The device's copy of a finished list. */
  deliver(list: DeviceArray): Promise<DeviceArray>;
}

/** @param domain Undefined if the matrix is not a domain's, and must be read back. */
export async function atSite<Result>(
  device: Workspace,
  operator: Operator,
  domain: Domain | undefined,
  build: (site: Site) => Promise<Result>,
): Promise<Result> {
  const { backend } = device;
  if (isHost(backend))
    return build({ host: backend, workspace: device, operator, deliver: (list) => Promise.resolve(list) });

  const host = await openHost(operator.leak.layout.cells);
  try {
    const workspace = new Workspace(host);
    const copy = workspace.operator(operator.leak.layout);
    if (domain) await host.discretise(domain, copy);
    else
      for (const part of ['faces', 'leak'] as const)
        host.writeSlots(copy[part], await backend.readSlots(operator[part]));
    const deliver = async (list: DeviceArray): Promise<DeviceArray> => {
      const array = device.array(list.layout, list.type);
      // A copy, since not every WebGPU takes shared memory.
      backend.writeSlots(array, (await host.readWords(list, list.layout.span)).slice());
      return array;
    };
    return await build({ host, workspace, operator: copy, deliver });
  } finally {
    host.dispose();
  }
}

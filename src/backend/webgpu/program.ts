import type { Program } from '../backend.js';
import { roundUp } from '../layout.js';
import type { Control } from './control.js';
import { BINDING_ALIGNMENT, BufferUsage, type Memory } from './memory.js';
import { encodeParams, PARAMS_BYTES } from './params.js';
import type { Pipeline } from './pipelines.js';
import type { Dispatch } from './plan.js';

interface Command {
  readonly pipeline: GPUComputePipeline;
  readonly bindGroup: GPUBindGroup;
  readonly workgroups: number;
}

/** Dispatches with their parameters uploaded and their bind groups made, so that a run only encodes. */
export class GpuProgram implements Program {
  private readonly params: GPUBuffer;
  private readonly commands: readonly Command[];
  private readonly records: number;

  constructor(
    private readonly memory: Memory,
    private readonly control: Control,
    dispatches: readonly Dispatch[],
    pipelines: readonly Pipeline[],
  ) {
    const offsets = [0];
    for (const { launches } of dispatches) {
      offsets.push(offsets[offsets.length - 1] + roundUp(launches.length * PARAMS_BYTES, BINDING_ALIGNMENT));
    }
    const words = new Uint32Array(offsets[dispatches.length] / 4);
    dispatches.forEach(({ launches }, index) => {
      launches.forEach((launch, row) =>
        words.set(encodeParams(launch), (offsets[index] + row * PARAMS_BYTES) / 4),
      );
    });
    this.params = memory.createBuffer(
      'params',
      words.byteLength,
      BufferUsage.UNIFORM | BufferUsage.STORAGE | BufferUsage.COPY_DST,
    );
    memory.write(this.params, 0, words);
    this.commands = memory.monitor.watch(() =>
      dispatches.map((dispatch, index) => this.bind(dispatch, pipelines[index], offsets[index])),
    );
    this.records = dispatches
      .flatMap(({ launches }) => launches)
      .filter(({ kernel }) => kernel === 'record').length;
  }

  async run(times = 1, stopAt = -1): Promise<Float32Array> {
    const { device, monitor } = this.memory;
    this.control.startRun(stopAt);
    monitor.watch(() => {
      // One submit each time, to stay far below the watchdog that resets a busy GPU.
      for (let time = 0; time < times; time++) {
        const encoder = device.createCommandEncoder();
        this.encode(encoder);
        device.queue.submit([encoder.finish()]);
      }
    });
    return this.records > 0 ? this.control.readLog(times * this.records) : new Float32Array();
  }

  release(): void {
    this.memory.destroyBuffer(this.params);
  }

  private encode(encoder: GPUCommandEncoder): void {
    const pass = encoder.beginComputePass();
    for (const { pipeline, bindGroup, workgroups } of this.commands) {
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, bindGroup);
      pass.dispatchWorkgroups(workgroups);
    }
    pass.end();
    this.control.dispatches += this.commands.length;
  }

  private bind(
    { module, launches, workgroups }: Dispatch,
    { pipeline, layout }: Pipeline,
    offset: number,
  ): Command {
    const params = { buffer: this.params, offset, size: launches.length * PARAMS_BYTES };
    const resources: Record<string, GPUBufferBinding> = {
      launch: params,
      table: params,
      ...launches[0].arrays,
    };
    for (const [name, buffer] of Object.entries({ arena: this.memory.arena, ...this.control.buffers })) {
      resources[name] = { buffer };
    }
    const entries = module.bindings.map(({ name, binding }) => ({ binding, resource: resources[name] }));
    return { pipeline, workgroups, bindGroup: this.memory.device.createBindGroup({ layout, entries }) };
  }
}

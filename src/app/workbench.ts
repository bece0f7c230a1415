/** The state of the page, and the order in which the engine hears of changes. */
import { proxy, wrap } from 'comlink';
import type { Report } from '../index.js';
import type { Engine, Frame, ImportSummary, Outcome } from './engine/engine.js';
import type { ImportOptions } from './engine/importer.js';
import type { BackendName, Scene, View } from './scene.js';

/** A run in time plays no faster than this. */
const STEP_MILLISECONDS = 50;

export class Workbench extends EventTarget {
  private readonly worker = new Worker(new URL('./engine/engine.ts', import.meta.url), { type: 'module' });
  readonly engine = wrap<Engine>(this.worker);
  backend: BackendName = 'auto';
  outcome: Outcome | undefined;
  frame: Frame | undefined;
  /** What the engine is doing, if anything. */
  activity: string | undefined;
  error: string | undefined;
  notes: readonly string[] = [];
  comparison: Report[] = [];
  playing = false;
  /** The files that were dropped last, even if they could not be read yet. */
  files: { list: File[]; options: ImportOptions; summary?: ImportSummary } | undefined;
  /** The map's size in device pixels, for a view of the last outcome. */
  measure: (outcome: Outcome) => [width: number, height: number] = () => [1, 1];
  private restarts = 0;
  private jobs: (() => Promise<void>)[] = [];
  private stale = { solution: false, drawing: false };
  private busy = { solving: false, drawing: false };

  constructor(
    public scene: Scene,
    public view: View,
  ) {
    super();
    // Calls to a worker that has failed never settle, so they cannot report it.
    this.worker.addEventListener('error', ({ message }) => {
      const fault = message ? `failed (${message})` : 'could not be loaded';
      this.set({ error: `The solver ${fault}. Reload the page to try again.`, activity: undefined });
    });
    void this.engine.listen(
      proxy({
        progress: ({ iteration, relativeResidual }) => {
          if (this.activity)
            this.set({
              activity: `Solving: iteration ${iteration}, residual ${relativeResidual.toExponential(0)}`,
            });
        },
        deviceLost: () => {
          this.notes = ['The GPU device was lost, so the work went on with a new one.'];
          this.edit({});
        },
      }),
    );
  }

  get isIdle(): boolean {
    return !this.busy.solving && !this.busy.drawing;
  }

  set(
    changes: Partial<
      Pick<
        Workbench,
        'activity' | 'error' | 'notes' | 'comparison' | 'files' | 'frame' | 'outcome' | 'playing'
      >
    >,
  ): void {
    Object.assign(this, changes);
    this.dispatchEvent(new Event('change'));
  }

  /** @param dragging More will follow, so the solve under way may finish, or nothing would show until the end. */
  edit(changes: Partial<Scene>, dragging = false): void {
    this.scene = { ...this.scene, ...changes };
    [this.stale.solution, this.jobs] = [true, []];
    if (!dragging) void this.engine.abort();
    this.set({ comparison: [] });
    void this.work();
  }

  open(scene: Scene, view: View): void {
    [this.scene, this.view, this.notes] = [scene, view, []];
    if (!scene.imported) this.files = undefined;
    this.restart();
  }

  restart(): void {
    this.restarts++;
    this.playing =
      Boolean(this.scene.inTime ?? this.scene.imported?.inTime) &&
      !matchMedia('(prefers-reduced-motion)').matches;
    this.edit({});
  }

  play(playing: boolean): void {
    this.set({ playing });
    void this.work();
  }

  look(changes: Partial<View> = {}): void {
    this.view = { ...this.view, ...changes };
    this.stale.drawing = true;
    void this.draw();
  }

  /** For work that needs the device to itself. It is dropped if the scene changes first. */
  queue(activity: string, job: () => Promise<void>): void {
    this.jobs.push(() => (this.set({ activity }), job()));
    void this.work();
  }

  async attempt(work: () => Promise<unknown>): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.set({ error: error instanceof Error ? error.message : String(error), playing: false });
    }
  }

  private async work(): Promise<void> {
    if (this.busy.solving) return;
    this.busy.solving = true;
    while (this.stale.solution || this.jobs.length > 0 || this.playing) {
      await this.attempt(
        this.stale.solution ? () => this.solve() : (this.jobs.shift() ?? (() => this.step())),
      );
    }
    this.busy.solving = false;
    this.set({ activity: undefined });
  }

  private async solve(): Promise<void> {
    this.stale.solution = false;
    this.set({ activity: 'Solving' });
    const outcome = await this.engine.solve(this.scene, this.backend, this.restarts);
    if (outcome) await this.show(outcome);
  }

  private async step(): Promise<void> {
    this.set({ activity: undefined });
    const [outcome] = await Promise.all([
      this.engine.step(),
      new Promise((resolve) => setTimeout(resolve, STEP_MILLISECONDS)),
    ]);
    if (this.stale.solution) return;
    if (outcome?.report.status !== 'running') this.playing = false;
    if (outcome) await this.show(outcome);
  }

  private show(outcome: Outcome): Promise<void> {
    this.set({ outcome, error: undefined });
    this.stale.drawing = true;
    return this.draw();
  }

  private async draw(): Promise<void> {
    if (this.busy.drawing) return this.set({});
    this.busy.drawing = true;
    while (this.stale.drawing && this.outcome) {
      this.stale.drawing = false;
      const size = this.measure(this.outcome);
      this.set({});
      await this.attempt(async () => {
        const frame = await this.engine.draw(this.view, ...size, Math.min(devicePixelRatio, 2));
        this.frame?.image.close();
        this.set({ frame });
      });
    }
    this.busy.drawing = false;
    this.set({});
  }
}

import { render } from 'lit-html';
import { acceptDrops } from './files.js';
import { readFragment } from './link.js';
import { MapView } from './map/map.js';
import { Tools } from './map/tools.js';
import { header, origin } from './panels/header.js';
import { resultsPanel } from './panels/results.js';
import { settingsPanel } from './panels/settings.js';
import { legend, notices, status, toolbar } from './panels/stage.js';
import { PRESETS } from './presets.js';
import { Workbench } from './workbench.js';

const PANELS = { header, toolbar, notices, legend, status, settings: settingsPanel, results: resultsPanel };

const element = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const workbench = new Workbench(PRESETS.plane.scene, PRESETS.plane.view);
const tools = new Tools(workbench);
new MapView(element('map') as HTMLCanvasElement, element('reading'), workbench, tools);
acceptDrops(workbench);

let scheduled = false;
workbench.addEventListener('change', () => {
  document.body.dataset.state = 'busy';
  if (scheduled) return;
  scheduled = true;
  requestAnimationFrame(() => {
    scheduled = false;
    for (const [id, panel] of Object.entries(PANELS)) render(panel(workbench, tools), element(id));
    document.body.dataset.state = workbench.isIdle ? 'idle' : 'busy';
  });
});

function openLink(): void {
  let [opened, notes]: [ReturnType<typeof readFragment>, string[]] = [undefined, []];
  try {
    opened = readFragment(location.hash);
  } catch (error) {
    notes = [(error as Error).message];
  }
  if (opened) origin.preset = '';
  workbench.open(opened?.scene ?? workbench.scene, opened?.view ?? workbench.view);
  workbench.set({ notes });
}

addEventListener('hashchange', openLink);
openLink();

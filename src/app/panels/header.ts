import { html, type TemplateResult } from 'lit-html';
import { chooseFiles, download } from '../files.js';
import { fragmentOf } from '../link.js';
import { PRESETS } from '../presets.js';
import type { Workbench } from '../workbench.js';
import { button, choice } from './controls.js';

/** The preset that the scene came from, however it has been edited since. */
export const origin = { preset: 'plane' };

export function header(workbench: Workbench): TemplateResult {
  const { scene, view, outcome, engine } = workbench;
  const titles = Object.fromEntries(Object.entries(PRESETS).map(([key, { title }]) => [key, title]));
  const current = scene.imported ? '' : origin.preset;
  const open = (key: string): void => {
    origin.preset = key;
    history.replaceState(null, '', location.pathname + location.search);
    workbench.open(PRESETS[key].scene, PRESETS[key].view);
  };
  const save = (what: 'problem' | 'results') => () =>
    workbench.queue('Writing files', async () => download(await engine.export(what, scene, view)));
  const share = async (): Promise<void> => {
    history.replaceState(null, '', fragmentOf(scene, view));
    const copied = await (navigator as Partial<Navigator>).clipboard?.writeText(location.href).then(
      () => true,
      () => false,
    );
    workbench.set({
      notes: [
        copied ? 'A link to this scene has been copied.' : 'The address bar now holds a link to this scene.',
      ],
    });
  };
  const unsolved = !outcome || workbench.error !== undefined;
  return html`<h1>darcygrid</h1>
    ${choice('Scene', current, { ...(!current && { '': scene.imported ? 'Your file' : 'From a link' }), ...titles }, (key) => key && open(key))}
    <div class="group end">
      ${button('Open files…', () => chooseFiles(workbench))}
      ${button('Copy link', share, scene.imported !== undefined)}
      ${button('Save problem', save('problem'), unsolved)}
      ${button('Save results', save('results'), unsolved)}
    </div>`;
}

/** A link holds a generated scene in its fragment, as deflated JSON, so nothing of it reaches a server. */
import { deflateSync, inflateSync, strFromU8, strToU8 } from 'fflate';
import * as z from 'zod/mini';
import { sceneSchema, viewSchema, type Scene, type View } from './scene.js';

const PREFIX = '#scene=';
const VERSION = 1;
const MAX_BYTES = 2 ** 22;

export function fragmentOf(scene: Scene, view: View): string {
  const bytes = deflateSync(strToU8(JSON.stringify({ formatVersion: VERSION, scene, view })));
  return PREFIX + btoa(strFromU8(bytes, true)).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

/** Undefined if the fragment is not a scene's. */
export function readFragment(fragment: string): { scene: Scene; view: View } | undefined {
  if (!fragment.startsWith(PREFIX)) return undefined;
  let stored: { formatVersion?: unknown } | null = null;
  try {
    const bytes = strToU8(
      atob(fragment.slice(PREFIX.length).replaceAll('-', '+').replaceAll('_', '/')),
      true,
    );
    stored = JSON.parse(strFromU8(inflateSync(bytes, { out: new Uint8Array(MAX_BYTES) }))) as object;
    return z
      .object({ formatVersion: z.literal(VERSION), scene: sceneSchema, view: viewSchema })
      .parse(stored);
  } catch {
    const isNewer = Number(stored?.formatVersion) > VERSION;
    throw new Error(
      isNewer
        ? 'This link was made by a later darcygrid.'
        : 'This link is damaged or cut short, so its scene cannot be restored.',
    );
  }
}

import { formatError, formatWarning } from '../base/log.js';
import { ActionRequest, badRequest } from '../read/request.js';

/** The names are those of Bazel's WorkResponse. */
export interface WorkResponse {
  exitCode: number;
  /** What the build should print. */
  output: string;
}

/** Writes its outputs, and gives its warnings. */
type Action = (request: ActionRequest) => string[] | Promise<string[]>;

// Each is loaded when it is asked for, so a plan does not wait for what a zip app needs.
const ACTIONS: Record<string, () => Promise<Action>> = {
  index: async () => (await import('./wheel-index.js')).writeIndex,
  compile: async () => (await import('./compile.js')).compilePack,
  plan: async () => (await import('./plan.js')).writePlan,
  pins: async () => (await import('./pins.js')).writePins,
  deflate: async () => (await import('./zip.js')).deflateComponent,
  pack: async () => (await import('./zip.js')).packApp,
  fragment: async () => (await import('./layers.js')).writeComponentFragment,
  'component-layers': async () => (await import('./layers.js')).writeComponentLayers,
  'venv-layer': async () => (await import('./layers.js')).writeVenvLayer,
  'app-layer': async () => (await import('./layers.js')).writeAppLayer,
};

/** Carries out one action. A worker gives the same bytes as a new process would. */
export async function perform(words: string[]): Promise<WorkResponse> {
  try {
    const request = new ActionRequest(words);
    const name = request.one('action');
    const action = await ACTIONS[name]?.();
    if (!action) throw badRequest(`unknown action: ${name}`);
    const warnings = await action(request);
    return { exitCode: 0, output: warnings.map(formatWarning).join('') };
  } catch (error) {
    return failure(error);
  }
}

export function failure(error: unknown): WorkResponse {
  return { exitCode: 1, output: formatError(error) };
}

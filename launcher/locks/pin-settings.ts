import { errnoOf } from '../../runfiles/errors.js';
import { LaunchError } from '../base/errors.js';
import { normalizeName } from '../plan/wheels/wheels.js';
import {
  MAX_SETTINGS_BYTES,
  parseGivenSettings,
  type Settings,
} from '../read/settings/settings.js';
import { nameOfInput, readAtMost } from './input.js';
import { readLock } from './lock.js';
import { unlessUnrunnable, withAssignments } from './marker-values.js';
import { abridgeWarnings } from './messages.js';
import { pinsOf } from './pins.js';
import { askTraits, type PythonTraits } from './python-traits.js';
import type { Variables } from './syntax/markers.js';

const LIMIT = `${MAX_SETTINGS_BYTES >> 20} MiB`;

export interface PinRequest {
  lock: string;
  /** A settings file to start from. Its own pins win. */
  settings?: string;
  /** The interpreter for which markers are evaluated. */
  python?: string;
  /** Each is NAME=VALUE, and beats what the interpreter says. */
  markers: string[];
}

/** Gives the text of a settings file with the pins of a lock. */
export function pinSettings(request: PinRequest): { text: string; warnings: string[] } {
  const lock = readLock(
    request.lock,
    withAssignments(request.markers, variablesOf(request.python)),
  );
  const { pins, warnings: ofPins } = pinsOf(lock);
  const settings = request.settings === undefined ? {} : readSettings(request.settings);
  const misfit = unlessUnrunnable(() => lock.findMisfit());
  const warnings = abridgeWarnings([...(misfit ? [misfit] : []), ...lock.warnings, ...ofPins]);
  for (const [name, version] of Object.entries(settings.pins ?? {}))
    pins[normalizeName(name)] = version;
  const text = `${JSON.stringify({ ...settings, pins }, null, 2)}\n`;
  if (Buffer.byteLength(text) > MAX_SETTINGS_BYTES)
    warnings.push(`the output is larger than ${LIMIT}, so a launch will refuse it as settings`);
  return { text, warnings };
}

/** Starts the interpreter once, and only if a variable is needed. */
function variablesOf(python = 'python3'): Variables {
  let answer: PythonTraits | Error | undefined;
  return (name) => {
    try {
      answer ??= askTraits(python);
    } catch (error) {
      answer = error as Error;
    }
    if (answer instanceof Error) throw answer;
    return answer.markers[name] ?? '';
  };
}

function readSettings(file: string): Partial<Settings> {
  const name = nameOfInput(file);
  try {
    const bytes = readAtMost(file, MAX_SETTINGS_BYTES);
    if (bytes) return parseGivenSettings(bytes, name);
  } catch (error) {
    if (!errnoOf(error)) throw error;
    const problem = `cannot read the settings (${errnoOf(error)}): ${name}`;
    throw new LaunchError('bad-settings', problem, 'check the path and its permissions');
  }
  const hint = 'check that this is a settings file';
  throw new LaunchError('too-large', `larger than ${LIMIT}: ${name}`, hint);
}

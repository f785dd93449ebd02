import { LaunchError } from '../../base/errors.js';
import { nameOf } from '../../base/relative-paths.js';
import { findBundledPython, requestedPython } from '../../binary/bundled-python.js';
import { interpreterOf } from '../../binary/interpreter.js';
import type { Installation } from '../../read/interpreter/layout.js';
import type { Program } from '../../read/program.js';
import { inPythonRange } from '../../read/settings/python-range.js';
import type { ShippedBinary } from '../binaries.js';
import { findHostNeeds, type HostNeed } from '../python-needs.js';
import type { Places } from './places.js';

/** The interpreter as the container sees it. */
export interface ImagePython extends Installation {
  isBundled: boolean;
}

export interface PythonRequest {
  places: Places;
  /** The base image's, as the user named it. */
  python?: string;
  env: NodeJS.ProcessEnv;
}

export const NAME_PYTHON =
  "name the base image's Python with its version: --python /usr/bin/python3.12, or the rule's python";

const USUAL_PYTHON = '/usr/bin/python3';
const LATEST_MICRO = 99;

export function choosePython(
  program: Program,
  request: PythonRequest,
): { python: ImagePython; warnings: string[] } {
  const { python: named, env } = request;
  const requested = requestedPython(program);
  const bundled = findImageBundled(program, request);
  if (bundled && named) {
    const message = `the binary brings its own Python, so it cannot use ${named}`;
    throw new LaunchError('usage', message, 'name no Python, or build with a platform runtime');
  }
  if (bundled) {
    const { wrapper, found } = interpreterOf(program, env);
    const skipped = `an image starts Python itself, and does not run the script ${found}`;
    return { python: bundled, warnings: wrapper ? [skipped] : [] };
  }
  if (named !== undefined && !/^\/[^\n]+$/.test(named))
    throw new LaunchError('usage', `not an absolute path: ${named}`, NAME_PYTHON);
  const known = named ?? (requested.startsWith('/') ? requested : undefined);
  const executable = known ?? USUAL_PYTHON;
  const libName = /^python3\.\d+t?$/.exec(nameOf(executable))?.[0] ?? askLibName(program, env);
  const version = (libName.match(/\d+/g) ?? []).map(Number);
  const guess = `with no shell to look for Python, the image needs ${libName} as ${executable}`;
  return {
    python: { executable, libName, version, isBundled: false },
    warnings: known ? [] : [`${guess}; if that is wrong, ${NAME_PYTHON}`],
  };
}

export function findImageBundled(
  program: Program,
  { places, env }: PythonRequest,
): ImagePython | undefined {
  const bundled = findBundledPython(program, env);
  if (!bundled) return undefined;
  const { runfilesPath, libName, version } = bundled;
  return { executable: `${places.runfiles}/${runfilesPath}`, libName, version, isBundled: true };
}

/** Refuses a base image's Python that could not run the binary. */
export function checkBasePython({ program, plan }: ShippedBinary, python: ImagePython): void {
  const unmet = findHostNeeds(program, plan, {}, python.libName).find((n) => !meets(python, n));
  if (!unmet) return;
  const message = `${plan.spec.target} ${unmet.why}, and the image has ${python.libName}`;
  throw new LaunchError('bad-interpreter', message, NAME_PYTHON);
}

function meets({ version, libName }: ImagePython, { range, suffixes }: HostNeed): boolean {
  if (range) return [version, [...version, LATEST_MICRO]].some((v) => inPythonRange(v, range));
  const tag = libName.replace(/^\D+|\./g, '');
  // The usual name may be that of a free-threaded Python.
  return suffixes?.some((suffix) => new RegExp(`${tag}t?-`).test(suffix)) ?? true;
}

function askLibName(program: Program, env: NodeJS.ProcessEnv): string {
  try {
    return interpreterOf(program, env).libName;
  } catch (error) {
    if (!(error instanceof LaunchError && error.code === 'no-interpreter')) throw error;
    throw new LaunchError(error.code, `cannot tell the version: ${error.message}`, NAME_PYTHON);
  }
}

import { realpathSync } from 'node:fs';
import { LaunchError } from '../../base/errors.js';
import { unlessFailing } from '../../base/files.js';
import { appendTo } from '../../base/groups.js';
import type { Progress } from '../../base/progress.js';
import { requestedPython } from '../../binary/bundled-python.js';
import { interpreterOf } from '../../binary/interpreter.js';
import { isLauncher, kindOfBinary, openLauncher, type FoundBinary } from '../../binary/open.js';
import { shortLabel } from '../../read/spec/spec.js';
import type { Resolved } from '../../start/resolve-binary.js';

/** One of the binaries that share a venv. */
export interface Participant extends Resolved {
  label: string;
  /** Its version of Python, such as `python3.13t`. */
  libName: string;
}

export interface LeftOut {
  target: string;
  reason: string;
}

/** Opens the binaries that have the most common version of Python; in a tie, that of the first. */
export function openParticipants(
  binaries: FoundBinary[],
  env: NodeJS.ProcessEnv,
  progress: Progress,
): { participants: [Participant, ...Participant[]]; leftOut: LeftOut[] } {
  const leftOut: LeftOut[] = [];
  const byVersion = new Map<string, Participant[]>();
  const libNames = new Map<string, string>();
  binaries.forEach(({ path, matched }, index) => {
    progress('Reading the binaries', index, binaries.length);
    if (matched && !isLauncher(path)) {
      leftOut.push({ target: matched, reason: 'it does not start through pylaunch' });
    } else {
      const participant = openParticipant(path, env, libNames);
      appendTo(byVersion, participant.libName, participant);
    }
  });
  const [[first, ...rest] = [], ...others] = [...byVersion.values()].sort(
    (one, other) => other.length - one.length,
  );
  if (!first) {
    const message = `no target starts through pylaunch, such as ${leftOut[0]?.target}`;
    throw new LaunchError('bad-binary', message, 'switch pylaunch on (docs/guides/adopt.md)');
  }
  for (const { label, libName } of others.flat())
    leftOut.push({ target: label, reason: `it uses ${libName}` });
  return { participants: [first, ...rest], leftOut };
}

/** @param libNames By the interpreters' real paths, so that none is asked twice. */
function openParticipant(
  path: string,
  env: NodeJS.ProcessEnv,
  libNames: Map<string, string>,
): Participant {
  if (kindOfBinary(path) === 'app') {
    const hint = 'name the binary that it was packed from';
    throw new LaunchError('bad-binary', `a zip app cannot share a venv: ${path}`, hint);
  }
  const opened = openLauncher(path, env);
  const requested = requestedPython(opened);
  const real = unlessFailing(() => realpathSync.native(opened.tree.pathOf(requested))) ?? requested;
  const libName = libNames.get(real) ?? interpreterOf(opened, env).libName;
  libNames.set(real, libName);
  return { ...opened, libName, label: shortLabel(opened.spec.target) };
}

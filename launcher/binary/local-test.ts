// A test that was built with --@pylaunch//bazel:local_tests lacks most files of its wheels.
import { toBytes } from '../base/bytes.js';
import { PLAN_SUFFIX } from '../plan/file/format.js';
import { findPythonOf, type Program } from '../read/program.js';
import { askWriter } from '../start/ask-writer.js';
import { decodePlan } from './plans/encoding.js';
import { MAX_PLAN_BYTES } from './plans/stored.js';
import { WRITER } from './writer.js';

export function isLocalTest({ tree, spec }: Program): boolean {
  return tree.stat(`${spec.runfilesPath}.launch.local`) !== undefined;
}

/** Completes its runfiles, as a launch would. */
export function symlinkFetchedFiles(program: Program, env: NodeJS.ProcessEnv): void {
  const { tree, spec } = program;
  const records = decodePlan(
    tree.read(spec.runfilesPath + PLAN_SUFFIX, MAX_PLAN_BYTES) ?? Buffer.alloc(0),
  );
  const fileLists = (records ?? []).flatMap(([kind, runfilesPath]) =>
    kind === 'fetched' ? runfilesPath : [],
  );
  if (!fileLists.length) return;
  askWriter({
    sections: WRITER,
    python: findPythonOf(program, env).found,
    values: { request: 'fetched', source: tree.root },
    input: toBytes(fileLists.join('\0')),
    env,
  });
}

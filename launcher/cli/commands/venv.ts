import { realpathSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { Argv } from 'yargs';
import { withRealParent } from '../../../runfiles/discover.js';
import { unlessMissing } from '../../../runfiles/errors.js';
import { LaunchError } from '../../base/errors.js';
import { warn } from '../../base/log.js';
import { quote } from '../../base/shell.js';
import { withoutStrayFiles } from '../../binary/stray-files.js';
import type { FoundBinary } from '../../binary/open.js';
import { readTypes, type Types } from '../../editor/union/types.js';
import { writeTypedVenv, writeUnionVenv } from '../../editor/union/union.js';
import { fitsInVariable, writeLastingVenv, type WrittenVenv } from '../../editor/venv.js';
import { inspect } from '../../inspect/inspect.js';
import { acceptPlan } from '../../plan/plan.js';
import type { Resolved } from '../../start/resolve-binary.js';
import { flagsForTypes } from '../labels/build-outputs.js';
import { findBinaries, isPattern } from '../labels/find.js';
import { BINARY_ARGUMENT, JSON_OPTION, report } from '../print/output.js';
import { withProgress } from '../print/progress.js';
import { summarizeUnion } from '../print/union.js';

const MAX_SHOWN_DIRECTORIES = 20;

interface Wanted {
  location: string;
  copy: boolean;
  types: Types;
}

interface Outcome extends WrittenVenv {
  copied: boolean;
  /** More for the report, as JSON and as text. */
  details?: object;
  summary?: string[];
}

export function addVenv(cli: Argv): Argv {
  return cli.command(
    'venv <binary> <dir>',
    'Write the venv of one binary or many to a directory, for editors, type checkers and debuggers',
    (yargs) =>
      yargs
        // yargs has no list that another argument follows, so the rest arrive as unknown words.
        .strict(false)
        .strictOptions()
        .positional('binary', {
          ...BINARY_ARGUMENT,
          describe: `${BINARY_ARGUMENT.describe}; or several binaries, labels and patterns`,
        })
        .positional('dir', {
          type: 'string',
          demandOption: true,
          describe: 'A new directory, or one that this command made',
        })
        .options({
          copy: { type: 'boolean', describe: 'Copy the runfiles instead of linking to them' },
          json: JSON_OPTION,
        })
        .example('$0 venv bazel-bin/app/tool .venv', 'Then: source .venv/bin/activate')
        .example('$0 venv //... .venv', 'One venv for the whole workspace'),
    async (options) => {
      const given = [options.binary, options.dir, ...options._.slice(1).map(String)];
      const venv = locate(given.pop() ?? '');
      const { binaries, types } = await findBinaries(given, process.env, flagsForTypes);
      const request = { location: venv, copy: Boolean(options.copy), types: readTypes(types) };
      const outcome =
        given.length > 1 || isPattern(options.binary, process.env)
          ? await writeForMany(binaries, request)
          : await writeForOne(binaries[0]?.path ?? '', request);
      reportOutcome(venv, outcome, options.json);
    },
  );
}

function locate(directory: string): string {
  // Without this, a forgotten directory would make one of the last label.
  if (directory === '' || /^(\/\/|@).*(:|\.\.\.$)|^:/.test(directory)) {
    const hint = 'end the command with a directory, such as .venv';
    throw new LaunchError('usage', `the last argument is not a directory: "${directory}"`, hint);
  }
  const location =
    unlessMissing(() => realpathSync(directory)) ?? withRealParent(resolve(directory));
  if (!location.includes(':')) return location;
  const message = `a venv's path cannot hold a colon, since PATH has no way to escape one: ${location}`;
  throw new LaunchError('bad-output', message, 'name another directory');
}

async function writeForOne(binary: string, { location, copy, types }: Wanted): Promise<Outcome> {
  const view = (built: Resolved): Resolved => {
    if (!copy && !built.isFromManifest) return built;
    const { program, warnings } = withoutStrayFiles(built);
    warnings.forEach(warn);
    return program;
  };
  const inspected = await inspect(binary, process.env, { view });
  acceptPlan(inspected.plan).forEach(warn);
  refuseInside(location, inspected.tree.root);
  // A tree in the cache does not last.
  const copied = Boolean(copy || inspected.isFromManifest || inspected.unpackedVenv);
  const hasMoreTypes = [...types.symlinks.keys()].some(
    (runfilesPath) => !inspected.tree.kindOf(runfilesPath),
  );
  const written = await withProgress((progress) => {
    const request = { location, copy: copied, env: process.env, progress };
    return hasMoreTypes
      ? writeTypedVenv(inspected, types, request)
      : writeLastingVenv(inspected, request);
  });
  return { ...written, copied };
}

async function writeForMany(
  binaries: FoundBinary[],
  { location, copy, types }: Wanted,
): Promise<Outcome> {
  for (const { path } of binaries)
    refuseInside(location, withRealParent(resolve(`${path}.runfiles`)));
  const written = await withProgress((progress) =>
    writeUnionVenv(binaries, types, { location, copy, env: process.env, progress }),
  );
  const { targets, leftOut, disagreements, warnings } = written;
  warnings.forEach(warn);
  const details = { targets, leftOut, disagreements };
  return { ...written, copied: copy, details, summary: summarizeUnion(written) };
}

function refuseInside(venv: string, runfiles: string): void {
  if (!`${venv}/`.startsWith(`${runfiles}/`)) return;
  const message = `the directory is inside the runfiles: ${venv}`;
  throw new LaunchError('bad-output', message, 'name one outside them');
}

function reportOutcome(venv: string, outcome: Outcome, json?: boolean): void {
  const { copied, mypyPath, replaced, details, summary = [] } = outcome;
  for (const directory of replaced)
    warn(`the binary's own version replaces the installed ${basename(directory, '.dist-info')}`);
  if (!fitsInVariable(mypyPath))
    warn('MYPYPATH is not set, as it would be too long; give mypy_path the "mypyPath" of --json');
  const isShort = !details || mypyPath.length <= MAX_SHOWN_DIRECTORIES;
  report(json, { venv, python: `${venv}/bin/python`, copied, mypyPath, ...details }, () => [
    ...summary,
    `Wrote ${venv}${copied ? ', with a copy of the runfiles' : ''}. To use it:`,
    `  source ${quote(`${venv}/bin/activate`)}`,
    'For a mypy outside the venv, and with no activation, set this or mypy_path:',
    `  MYPYPATH=${isShort ? quote(mypyPath.join(':')) : `$(. ${quote(`${venv}/bin/activate`)} && echo "$MYPYPATH")`}`,
  ]);
}

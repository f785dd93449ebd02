import {
  assign,
  assignWords,
  call,
  callWithArguments,
  quote,
  wordBeneath,
} from '../../base/shell.js';
import { USUAL_FALLBACK } from '../../plan/libraries/plan.js';
import type { Plan } from '../../plan/plan.js';
import { sitePackagesOf } from '../../plan/venv/merge.js';
import type { Place } from '../../plan/venv/place.js';
import type { Interpreter } from '../../read/interpreter/interpreter.js';
import { RUNNER } from '../venv/hook-files.js';
import { BYTECODE_FOLDER, interpreterLinkOf } from '../venv/render.js';
import EXEC from './exec.sh';
import EXTRA_ARGUMENTS from './extra-arguments.sh';
import FALLBACK from './fallback.sh';
import HIDE_PYTHONPATH from './hide-pythonpath.sh';
import INTERPRETER from './interpreter.sh';
import LIBRARIES from './libraries.sh';
import PROGRAM from './program.sh';

/** A word of a command: text, and then perhaps a path that is known only at launch. */
interface Word {
  text: string;
  place?: Place;
}

type Wrapper = Interpreter['wrapper'];

// The shell cannot assign to these, or does not pass on what was assigned.
const SHELL_OWNED =
  /^(BASH.*|SHELLOPTS|E?UID|PPID|GROUPS|S?RANDOM|SECONDS|LINENO|OPTIND|IFS|SHLVL|_|_pl_.*)$/;

const FIRST_MINOR_WITH_SAFE_PATH = 11;
/** Tells the start-up hook that this is a launch with no safe path. */
const HOOK_FLAG = '-Xpylaunch';

/** Keeps the main file's real folder off sys.path. Before 3.11, the start-up hook does it. */
export function safePathFlag([, minor = 0]: number[]): string {
  return minor >= FIRST_MINOR_WITH_SAFE_PATH ? '-P' : HOOK_FLAG;
}

export function isAssignable(name: string): boolean {
  return /^[A-Za-z_]\w*$/.test(name) && !SHELL_OWNED.test(name);
}

/** Shell that starts the program from this venv and these runfiles, as a saved launch would. */
export function renderLaunch(
  plan: Plan,
  interpreter: Interpreter,
  folders: { root: string; venv: string },
): string {
  return [
    assign({ ...folders, safe: safePathFlag(interpreter.version) }),
    assignWords({
      site: wordBeneath('venv', sitePackagesOf(plan.libName)),
      wants: plan.libraries.searchPath.map(toWord).join(':'),
    }),
    ...renderSteps(plan, interpreter.wrapper),
  ].join('');
}

/**
 * The `launch` record of a plan: two steps, between which the writer may add flags for the interpreter.
 * A launcher of any release may run it, so it brings its own shell and calls no function of a head.
 */
export function renderSteps(plan: Plan, wrapper?: Wrapper): [string, string] {
  const { entry, spec, settings } = plan;
  const flags = flagsOf(plan, wrapper);
  const variables = Object.entries(settings.env);
  const exported = variables.filter(([name]) => isAssignable(name));
  const odd = variables.filter(([name]) => !isAssignable(name)).map((each) => each.join('='));
  const first = [
    ...exported.map((variable) => call('export', variable.join('='))),
    assignWords({
      python: wordBeneath('venv', interpreterLinkOf(plan)),
      main: wordBeneath('root', entry.file ?? ''),
      run_script: wordBeneath('site', RUNNER),
    }),
    assign({
      module: entry.module ?? '',
      tool: spec.coverageTool ?? '',
      may_be_compiled: spec.isForecast ? 'yes' : '',
      skips_site: skipsSite(flags) ? 'yes' : '',
    }),
    PROGRAM,
    EXTRA_ARGUMENTS,
    settings.isolated ? HIDE_PYTHONPATH : '',
    prepend(flags.map(({ text, place }) => quote(text) + (place ? toWord(place) : ''))),
    renderLibraries(plan),
  ];
  const withOdd = prepend(odd.length ? ['/usr/bin/env', '--', ...odd].map(quote) : []);
  return [first.join(''), INTERPRETER + withOdd + EXEC];
}

/** With -S nothing reads the venv's .pth files unless the runner does. */
export function skipsSite(flags: Word[]): boolean {
  return flags.some(({ text }) => /^-[bBdEiIOPqsuv]*S/.test(text));
}

/** The interpreter's flags after `safePathFlag`. */
export function flagsOf({ spec, settings }: Plan, wrapper?: Wrapper): Word[] {
  const given = [...(wrapper?.flags ?? []), ...spec.interpreterArgs, ...settings.interpreterArgs];
  const flags: Word[] = given.map((text) => ({ text }));
  if (settings.bytecode === 'off') flags.unshift({ text: '-B' });
  if (settings.bytecode === 'cache') {
    flags.unshift({ text: '-Xpycache_prefix=', place: { base: 'venv', path: BYTECODE_FOLDER } });
  }
  return flags;
}

function renderLibraries({ libraries }: Plan): string {
  const { searchPath, standIns, variable, fallback } = libraries;
  const steps: string[] = [];
  if (searchPath.length || standIns?.length)
    steps.push(assign({ library_variable: variable }), LIBRARIES);
  if (fallback.length) {
    const folders = fallback.map(toWord).join(':');
    steps.push(assignWords({ fallback: folders, usual_fallback: quote(USUAL_FALLBACK) }), FALLBACK);
  }
  return steps.join('');
}

function prepend(words: string[]): string {
  return words.length ? callWithArguments('set --', words) : '';
}

function toWord({ base, path }: Place): string {
  return wordBeneath(base === 'venv' ? 'venv' : 'root', path);
}

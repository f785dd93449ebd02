import { quote } from '../../base/shell.js';
import { FALLBACK_VARIABLE, USUAL_FALLBACK } from '../../plan/libraries/plan.js';
import type { Plan } from '../../plan/plan.js';
import { sitePackagesOf } from '../../plan/venv/merge.js';
import type { Place } from '../../plan/venv/place.js';
import type { Interpreter } from '../../read/interpreter/interpreter.js';
import { RUNNER } from '../venv/hook-files.js';
import { BYTECODE_FOLDER, interpreterLinkOf } from '../venv/render.js';
import EXEC from './exec.sh';
import EXTRA_ARGUMENTS from './extra-arguments.sh';
import HIDE_PYTHONPATH from './hide-pythonpath.sh';
import LIBRARIES from './libraries.sh';

/** A word of a command: text, and then perhaps a path that is known only at launch. */
interface Word {
  text: string;
  place?: Place;
}

type Wrapper = Interpreter['wrapper'];

// The shell cannot assign to these, or does not pass on what was assigned.
const SHELL_OWNED =
  /^(BASH.*|SHELLOPTS|E?UID|PPID|GROUPS|S?RANDOM|SECONDS|LINENO|OPTIND|IFS|SHLVL|_|_pl_.*)$/;

/** head/under-python.py may name another, to be told the command. */
const LAST_STEP = '"${_pl_last_step-exec}"';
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

export function variablesOf({ settings }: Plan, wrapper?: Wrapper): Record<string, string> {
  return { ...wrapper?.env, ...settings.env };
}

/**
 * Shell that starts the program, given `$_pl_root`, `$_pl_venv` and `$_pl_safe`.
 * @param verb Gets the whole command as its arguments.
 */
export function renderLaunch(plan: Plan, wrapper?: Wrapper, verb = LAST_STEP): string {
  const site = renderPlace({ base: 'venv', path: sitePackagesOf(plan.libName) });
  const folders = plan.libraries.searchPath.map(renderPlace).join(':');
  return `_pl_site=${site} _pl_wants=${folders}\n${renderSteps(plan, wrapper, verb).join('')}`;
}

/**
 * The same in two steps, between which `set -- FLAG "$@"` adds a flag for the interpreter. They also
 * need `$_pl_site`, and the folders of the library path in `$_pl_wants`.
 */
export function renderSteps(plan: Plan, wrapper?: Wrapper, verb = LAST_STEP): [string, string] {
  const { libraries, spec } = plan;
  const flags = flagsOf(plan, wrapper);
  const variables = Object.entries(variablesOf(plan, wrapper));
  const isPlain = ([name]: [string, string]): boolean => isAssignable(name);
  const odd = variables.filter((each) => !isPlain(each)).map((each) => quote(each.join('=')));
  const tool = spec.coverageTool ? quote(spec.coverageTool) : '${PYTHON_COVERAGE-}';
  const lines = [
    ...variables.filter(isPlain).map(([name, value]) => `export ${name}=${quote(value)}`),
    `_pl_python=${renderPlace({ base: 'venv', path: interpreterLinkOf(plan) })} _pl_tool=${tool}`,
    'if [ "${PYLAUNCH_AS_PYTHON:-0}" = 0 ]; then',
    renderProgram(plan),
    '[ -n "${COVERAGE_DIR-}" ] || _pl_tool=',
    `${skipsSite(flags) ? '' : '[ -z "$_pl_tool" ] || '}set -- "$_pl_site/${RUNNER}" "$_pl_tool" "$@"`,
    // rules_python's way to turn safe path off.
    `[ -n "\${PYTHONSAFEPATH-unset}" ] || _pl_safe=${HOOK_FLAG}`,
    'else _pl_safe=; fi',
    EXTRA_ARGUMENTS.trimEnd(),
  ];
  if (plan.settings.isolated) lines.push(HIDE_PYTHONPATH.trimEnd());
  if (flags.length) lines.push(`set -- ${renderWords(flags)} "$@"`);
  if (libraries.searchPath.length || libraries.standIns?.length) {
    const { variable } = libraries;
    lines.push(
      `if [ -n "$_pl_wants" ]; then\n_pl_given_libraries=\${${variable}-}`,
      `${LIBRARIES}export ${variable}="$_pl_libraries"\nfi`,
    );
  }
  if (libraries.fallback.length) {
    const folders = libraries.fallback.map(renderPlace).join(':');
    lines.push(
      `export ${FALLBACK_VARIABLE}=${folders}:"\${${FALLBACK_VARIABLE}:-${USUAL_FALLBACK}}"`,
    );
  }
  const env = odd.length ? `/usr/bin/env -- ${odd.join(' ')} ` : '';
  return [`${lines.join('\n')}\n`, `${EXEC}${verb} ${env}"$@"\n`];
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

function renderProgram({ entry, spec }: Plan): string {
  if (entry.file === undefined) return `set -- -m ${quote(entry.module)} "$@"`;
  const main = renderPlace({ base: 'runfiles', path: entry.file });
  if (!spec.isForecast) return `set -- ${main} "$@"`;
  // rules_python's precompiling may leave only the bytecode.
  return `_pl_main=${main}\n[ -e "$_pl_main" ] || _pl_main=\${_pl_main}c\nset -- "$_pl_main" "$@"`;
}

function renderWords(words: Word[]): string {
  return words
    .map(({ text, place }) => (place ? (text && quote(text)) + renderPlace(place) : quote(text)))
    .join(' ');
}

function renderPlace({ base, path }: Place): string {
  return `"$_pl_${base === 'venv' ? 'venv' : 'root'}"${path && quote(`/${path}`)}`;
}

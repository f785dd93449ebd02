import { quote } from '../../base/quote.js';
import type { Plan } from '../../plan/plan.js';
import { sitePackagesOf } from '../../plan/venv/merge.js';
import type { Place } from '../../plan/venv/place.js';
import type { Interpreter } from '../../read/interpreter/interpreter.js';
import { RUNNER } from '../venv/hook-files.js';
import { BYTECODE_FOLDER, interpreterLinkOf } from '../venv/render.js';
import EXEC from './exec.sh';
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

/** Keeps the main file's real folder off sys.path. Before 3.11, the start-up hook does it. */
export function safePathFlag([, minor = 0]: number[]): string {
  return minor >= 11 ? '-P' : '-Xpylaunch';
}

export function isAssignable(name: string): boolean {
  return /^[A-Za-z_]\w*$/.test(name) && !SHELL_OWNED.test(name);
}

export function variablesOf({ settings }: Plan, wrapper?: Wrapper): Record<string, string> {
  return { ...wrapper?.env, ...settings.env };
}

/** The interpreter's arguments after `safePathFlag`, up to the program's own. */
function argumentsOf(plan: Plan, wrapper?: Wrapper): { flags: Word[]; program: Word[] } {
  const { spec, settings, entry } = plan;
  const given = [...(wrapper?.flags ?? []), ...spec.interpreterArgs, ...settings.interpreterArgs];
  const flags: Word[] = given.map((text) => ({ text }));
  if (settings.bytecode === 'off') flags.unshift({ text: '-B' });
  if (settings.bytecode === 'cache') {
    flags.unshift({ text: '-Xpycache_prefix=', place: { base: 'venv', path: BYTECODE_FOLDER } });
  }
  const program: Word[] =
    entry.file === undefined
      ? [{ text: '-m' }, { text: entry.module }]
      : [{ text: '', place: { base: 'runfiles', path: entry.file } }];
  return { flags, program };
}

/**
 * Shell that starts the program, given `$_pl_root`, `$_pl_venv` and `$_pl_safe`.
 * @param verb Gets the whole command as its arguments.
 */
export function renderLaunch(plan: Plan, wrapper?: Wrapper, verb = 'exec'): string {
  const { libraries, spec } = plan;
  const { flags, program } = argumentsOf(plan, wrapper);
  const variables = Object.entries(variablesOf(plan, wrapper));
  const isPlain = ([name]: [string, string]): boolean => isAssignable(name);
  const odd = variables.filter((each) => !isPlain(each)).map((each) => quote(each.join('=')));
  const runner = renderPlace({ base: 'venv', path: `${sitePackagesOf(plan.libName)}/${RUNNER}` });
  const tool = spec.coverageTool ? quote(spec.coverageTool) : '${PYTHON_COVERAGE-}';
  // With -S nothing reads the venv's .pth files unless the runner does.
  const skipsSite = flags.some(({ text }) => /^-[bBdEiIOPqsuv]*S/.test(text));
  const lines = [
    ...variables.filter(isPlain).map(([name, value]) => `export ${name}=${quote(value)}`),
    `_pl_python=${renderPlace({ base: 'venv', path: interpreterLinkOf(plan) })} _pl_tool=${tool}`,
    `set -- ${renderWords(program)} "$@"`,
    '[ -n "${COVERAGE_DIR-}" ] || _pl_tool=',
    `${skipsSite ? '' : '[ -z "$_pl_tool" ] || '}set -- ${runner} "$_pl_tool" "$@"`,
  ];
  if (plan.settings.isolated) lines.push(HIDE_PYTHONPATH.trimEnd());
  if (flags.length) lines.push(`set -- ${renderWords(flags)} "$@"`);
  if (libraries.searchPath.length) {
    lines.push(
      `${LIBRARIES}_pl_path=\${${libraries.variable}-}`,
      `_pl_libraries ${libraries.searchPath.map(renderPlace).join(' ')}`,
      `export ${libraries.variable}="$_pl_path"`,
    );
  }
  return `${lines.join('\n')}\n${EXEC}${verb} ${odd.length ? `/usr/bin/env -- ${odd.join(' ')} ` : ''}"$@"\n`;
}

function renderWords(words: Word[]): string {
  return words
    .map(({ text, place }) => (place ? (text && quote(text)) + renderPlace(place) : quote(text)))
    .join(' ');
}

function renderPlace({ base, path }: Place): string {
  return `"$_pl_${base === 'venv' ? 'venv' : 'root'}"${path && quote(`/${path}`)}`;
}

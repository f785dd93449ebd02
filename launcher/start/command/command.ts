// Decides how a binary's Python is started. start.sh carries that out.
import type { Plan } from '../../plan/plan.js';
import type { Place } from '../../plan/venv/place.js';
import { BYTECODE_DIRECTORY } from '../venv/render.js';

/** A word of a command: text, and then perhaps a path that is known only at launch. */
export interface Word {
  text: string;
  place?: Place;
}

type Variable = [name: string, value: string];

export interface Command {
  /** For the variables `_pl_NAME` of start.sh. writer/command.py lists the same names. */
  values: Record<string, string>;
  /** The interpreter's flags after `safePathFlag`. */
  flags: Word[];
  exported: Variable[];
  /** Only `env` can set these. */
  unassignable: Variable[];
}

// The shell cannot assign to these, or does not pass on what was assigned.
const SHELL_OWNED =
  /^(BASH.*|SHELLOPTS|E?UID|PPID|GROUPS|S?RANDOM|SECONDS|LINENO|OPTIND|IFS|SHLVL|_|_pl_.*)$/;

// Generated from constants.json.
const FIRST_MINOR_WITH_SAFE_PATH = 11;
/** Tells the start-up hook that this is a launch with no safe path. */
const HOOK_FLAG = '-Xpylaunch';

/** Keeps the main file's real directory off sys.path. Before 3.11, the start-up hook does it. */
export function safePathFlag([, minor = 0]: number[]): string {
  return minor >= FIRST_MINOR_WITH_SAFE_PATH ? '-P' : HOOK_FLAG;
}

export function isAssignable(name: string): boolean {
  return /^[A-Za-z_]\w*$/.test(name) && !SHELL_OWNED.test(name);
}

export function commandOf(plan: Plan): Command {
  const { entry, spec, settings, libraries } = plan;
  const flags = flagsOf(plan);
  const variables = Object.entries(settings.env);
  const asSwitch = (isOn?: boolean): string => (isOn ? 'yes' : '');
  return {
    values: {
      main: entry.file ?? '',
      module: entry.module ?? '',
      coverage_tool: spec.coverageTool ?? '',
      may_be_compiled: asSwitch(spec.isForecast),
      skips_site: asSwitch(skipsSite(flags)),
      hides_pythonpath: asSwitch(settings.isolated),
      library_variable: libraries.variable,
    },
    flags,
    exported: variables.filter(([name]) => isAssignable(name)),
    unassignable: variables.filter(([name]) => !isAssignable(name)),
  };
}

/** With -S nothing reads the venv's .pth files unless the runner does. */
export function skipsSite(flags: Word[]): boolean {
  return flags.some(({ text }) => /^-[bBdEiIOPqsuv]*S/.test(text));
}

export function flagsOf({ spec, settings }: Plan): Word[] {
  const given = [...spec.interpreterArgs, ...settings.interpreterArgs];
  const flags: Word[] = given.map((text) => ({ text }));
  if (settings.bytecode === 'off') flags.unshift({ text: '-B' });
  if (settings.bytecode === 'cache') {
    flags.unshift({ text: '-Xpycache_prefix=', place: { base: 'venv', path: BYTECODE_DIRECTORY } });
  }
  return flags;
}

import { LaunchError } from '../base/errors.js';
import { MARKER_VARIABLES, type Variables } from './syntax/markers.js';
import { finalRelease, parseVersion } from '../base/version.js';

type Values = Record<string, string>;

const SYSTEMS: Values[] = [
  ['linux', 'Linux', 'posix'],
  ['darwin', 'Darwin', 'posix'],
  ['win32', 'Windows', 'nt'],
  ['android', 'Android', 'posix'],
  ['ios', 'iOS', 'posix'],
  ['aix', 'AIX', 'posix'],
  ['emscripten', 'Emscripten', 'posix'],
].map(([sys_platform = '', platform_system = '', os_name = '']) => ({
  sys_platform,
  platform_system,
  os_name,
}));
const IMPLEMENTATIONS: Values[] = [
  ['cpython', 'CPython'],
  ['pypy', 'PyPy'],
  ['graalpy', 'GraalVM'],
  ['ironpython', 'IronPython'],
  ['jython', 'Jython'],
].map(([implementation_name = '', platform_python_implementation = '']) => ({
  implementation_name,
  platform_python_implementation,
}));
/** What each system calls one CPU. */
const MACHINES: Values[] = [
  { linux: 'x86_64', darwin: 'x86_64', win32: 'AMD64' },
  { linux: 'aarch64', darwin: 'arm64', win32: 'ARM64' },
];
const PYTHON = ['python_version', 'python_full_version'];

/**
 * The variables for `--marker NAME=VALUE`. Where the interpreter says otherwise, those that are
 * related follow the given ones.
 * @param ask Asks the interpreter, and throws if it cannot run here.
 */
export function withAssignments(assignments: string[], ask: Variables): Variables {
  const written: Values = Object.fromEntries(assignments.map(parseAssignment));
  const given = splitFullVersion(written);
  const differs = (names: string[]): boolean =>
    names.some((name) => name in given && given[name] !== unlessUnrunnable(() => ask(name)));
  const follow = (rows: Values[], name: string): string | undefined => {
    const names = Object.keys(rows[0] ?? {});
    if (!differs(names)) return undefined;
    const row = rows.find((each) => names.every((key) => (given[key] ?? each[key]) === each[key]));
    // PEP 508 has '' for what cannot be known.
    return row?.[name] ?? (name === 'os_name' ? 'posix' : '');
  };
  const implied = (name: string): string | undefined => {
    if (PYTHON.includes(name)) return differs(PYTHON) ? pythonOf(given)[name] : undefined;
    if (name in (IMPLEMENTATIONS[0] ?? {})) return follow(IMPLEMENTATIONS, name);
    if (name === 'implementation_version') {
      if (!differs([...PYTHON, 'implementation_name', 'platform_python_implementation'])) return;
      const isCPython =
        (unlessUnrunnable(() => variable('implementation_name')) ?? 'cpython') === 'cpython';
      return isCPython ? variable('python_full_version') : '';
    }
    if (name !== 'platform_machine') return follow(SYSTEMS, name);
    const names = MACHINES.find((row) => Object.values(row).includes(ask(name)));
    return names?.[variable('sys_platform')];
  };
  const variable = (name: string): string => given[name] ?? implied(name) ?? ask(name);
  return variable;
}

/** For what is good to know: the interpreter of a cross-build cannot be asked. */
export function unlessUnrunnable<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof LaunchError && error.code === 'bad-interpreter') return undefined;
    throw error;
  }
}

function parseAssignment(text: string): [string, string] {
  const [, name = '', written = ''] = /^(\w+)=(.*)$/s.exec(text) ?? [];
  if (!MARKER_VARIABLES.includes(name)) {
    const hint = `the names are ${MARKER_VARIABLES.join(', ')}`;
    throw new LaunchError('usage', `--marker is not NAME=VALUE: ${text}`, hint);
  }
  if (!PYTHON.includes(name)) return [name, written];
  // A build between two releases ends in a plus.
  const value = written.replace(/\+$/, '');
  if (/^\d/.test(value) && parseVersion(value)) return [name, value];
  const hint = 'write python_version=3.12 or python_full_version=3.12.1';
  throw new LaunchError('usage', `--marker names no version of Python: ${text}`, hint);
}

/** Like uv, it takes 3.9 for 3.9.0. */
function pythonOf(given: Values): Values {
  const version = given.python_full_version ?? given.python_version ?? '';
  const [major, minor = '0', micro = '0'] = finalRelease(version).split('.');
  return { python_version: `${major}.${minor}`, python_full_version: `${major}.${minor}.${micro}` };
}

/** python_version=3.9.2 can only mean both variables. */
function splitFullVersion(given: Values): Values {
  const { python_version: full = '' } = given;
  const short = /^(\d+\.\d+)\./.exec(full)?.[1];
  return short ? { python_full_version: full, ...given, python_version: short } : given;
}

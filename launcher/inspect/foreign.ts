// A binary that was built for another system or CPU. Its Python cannot be asked, so what `explain`
// and `check` need to know of it is derived from the target platform.
import { realpathSync } from 'node:fs';
import { readStart, unlessFailing } from '../base/files.js';
import { requestedPython } from '../binary/bundled-python.js';
import type { PythonTraits } from '../locks/python-traits.js';
import type { Interpreter } from '../read/interpreter/interpreter.js';
import { prefixOf, readLayout } from '../read/interpreter/layout.js';
import { EXPECTED_OF_SYSTEM, type Host } from '../read/native/host.js';
import { MACH_O } from '../read/native/mach-o.js';
import { machineOf } from '../read/native/object-file.js';
import { CPUS, describePlatform, thisPlatform, type TargetPlatform } from '../read/platform.js';
import { findPythonOf, type Program } from '../read/program.js';

const HEADER_BYTES = 64;

/** Gives the target platform, unless this machine has that system and CPU. */
export function findForeignPlatform(program: Program): TargetPlatform | undefined {
  const { os, cpu, ...python } = program.spec.platform ?? platformOfInterpreter(program);
  const here = thisPlatform();
  const target = { os: os ?? here.os, cpu: cpu ?? here.cpu, ...python };
  return target.os === here.os && target.cpu === here.cpu ? undefined : target;
}

/** For a binary whose build did not name its platform. */
function platformOfInterpreter(program: Program): TargetPlatform {
  const file = findOwnPython(program);
  const machine = file && unlessFailing(() => machineOf(readStart(file, HEADER_BYTES)));
  if (machine === MACH_O) return { os: 'macos' };
  const cpu = Object.keys(CPUS).find((name) => CPUS[name]?.elf === machine);
  return cpu ? { os: 'linux', cpu } : {};
}

function findOwnPython(program: Program): string | undefined {
  const isRunfile = /^[^/]+\//.test(requestedPython(program));
  return isRunfile ? findPythonOf(program, process.env).found : undefined;
}

/** Its version is empty if neither the runfiles nor the toolchain tell. */
export function foreignInterpreter(program: Program, { minor }: TargetPlatform): Interpreter {
  const [requested, own] = [requestedPython(program), findOwnPython(program)];
  const found = own ?? requested;
  const installation = (own && (readLayout(realpathSync.native(own)) ?? readLayout(own))) || {
    executable: found,
    version: minor === undefined ? [] : [3, minor],
    libName: minor === undefined ? 'python3' : `python3.${minor}`,
  };
  return { requested, found, ...installation, hasSystemPackages: false };
}

export function foreignHost({ os, cpu = '' }: TargetPlatform): Host {
  return {
    platform: os === 'macos' ? 'darwin' : 'linux',
    machine: os === 'macos' ? MACH_O : CPUS[cpu]?.elf,
    prefersRunfiles: true,
    find: (name) => (EXPECTED_OF_SYSTEM.test(name) ? name : undefined),
  };
}

export function foreignTraits(target: TargetPlatform, interpreter: Interpreter): PythonTraits {
  const { requested, found, executable, libName, version } = interpreter;
  const isMac = target.os === 'macos';
  const [linuxCpu = ''] = CPUS[target.cpu ?? '']?.tags ?? [];
  const abi = `.cpython-${libName.replace(/^python|\./g, '')}`;
  const systems = isMac ? ['darwin'] : ['gnu', 'musl'].map((libc) => `${linuxCpu}-linux-${libc}`);
  const stdlib = `${prefixOf(executable)}/lib/${libName}`;
  const implementation = target.implementation ?? 'cpython';
  return {
    stdlib: found === requested ? [] : [stdlib, `${stdlib}/lib-dynload`],
    sitePackages: [],
    userSitePackages: '',
    builtins: [],
    frozen: [],
    osPath: 'posixpath',
    extensionSuffixes: [...systems.map((system) => `${abi}-${system}.so`), '.abi3.so', '.so'],
    markers: {
      implementation_name: implementation,
      implementation_version: version.join('.'),
      os_name: 'posix',
      platform_machine: isMac ? linuxCpu.replace('aarch64', 'arm64') : linuxCpu,
      platform_python_implementation: implementation === 'pypy' ? 'PyPy' : 'CPython',
      platform_system: isMac ? 'Darwin' : 'Linux',
      python_full_version: version.join('.'),
      python_version: version.slice(0, 2).join('.'),
      sys_platform: isMac ? 'darwin' : 'linux',
    },
  };
}

export function describeUnchecked(target: TargetPlatform, { version }: Interpreter): string[] {
  const cause = `the target is ${describePlatform(target)}, so its Python was not run`;
  return [
    `${cause}: its built-in modules, its own packages and its system's libraries are not checked`,
    ...(version.length
      ? []
      : ["its Python's version is unknown, so extensions' names and requirements are not checked"]),
  ];
}

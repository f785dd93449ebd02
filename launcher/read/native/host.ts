import { readFileSync } from 'node:fs';
import { readStart, unlessFailing } from '../../base/files.js';
import { prefixOf } from '../interpreter/layout.js';
import { machineOf } from './object-file.js';

/** What the machine that runs the program supplies without our help. */
export interface Host {
  /** Undefined if it may be either Linux or macOS. */
  platform?: NodeJS.Platform;
  /** The interpreter's machine; undefined accepts any. */
  machine?: string;
  /** Whether a library in the runfiles beats the system's, which may not be there later. */
  prefersRunfiles?: boolean;
  /** Finds a library by soname or absolute path. */
  find(name: string, machine: string): string | undefined;
}

/** Always the system's: another copy on the search path would break every child program. */
export const C_RUNTIME =
  /^(ld-linux.*|ld64|ld-musl.*|lib(c|c\.musl.*|m|dl|rt|util|pthread|resolv))\.so\.\d+$/;

/** What a manylinux wheel may expect of every machine (PEP 600), and Python's own library. */
export const EXPECTED_OF_SYSTEM =
  /^lib(gcc_s|stdc\+\+|atomic|anl|mvec|nsl|crypt|z|expat|X11|Xext|Xrender|ICE|SM|GL|(gobject|gthread|glib)-2\.0|python3[\w.]*)\.so/;

export function thisHost(interpreter: string): Host {
  let cache: Buffer | undefined;
  let defaults: string[] | undefined;
  const listed = (soname: string): string[] => {
    cache ??= unlessFailing(() => readFileSync('/etc/ld.so.cache')) ?? Buffer.alloc(0);
    // Every version of the format keeps whole paths as NUL-terminated strings.
    const paths: string[] = [];
    const tail = Buffer.from(`/${soname}\0`);
    for (let at = 0; (at = cache.indexOf(tail, at + 1)) >= 0;) {
      paths.push(cache.toString('utf8', cache.lastIndexOf(0, at) + 1, at + tail.length - 1));
    }
    return paths;
  };
  const own = (name: string): string[] =>
    name.startsWith('libpython') ? [`${prefixOf(interpreter)}/lib`] : [];
  return {
    platform: process.platform,
    machine: machineAt(interpreter),
    find(name, machine) {
      const directories = [...own(name), ...(defaults ??= loaderDirectories(interpreter))];
      const paths = name.startsWith('/')
        ? [name]
        : [...listed(name), ...directories.map((each) => `${each}/${name}`)];
      return paths.find((path) => machineAt(path) === machine);
    },
  };
}

/** For a plan that will run elsewhere: it counts on nothing but the C runtime. */
export const UNKNOWN_HOST: Host = {
  prefersRunfiles: true,
  find: () => undefined,
};

/** The directories that the interpreter's dynamic loader searches after its cache. */
export function loaderDirectories(interpreter: string): string[] {
  const read = (path = ''): string => unlessFailing(() => readFileSync(path, 'latin1')) ?? '';
  const start = unlessFailing(() => readStart(interpreter, 1 << 13).toString('latin1')) ?? '';
  const loader = /\/[\w/.+-]*\/ld[\w.-]*\.so[.\d]*(?=\0)/.exec(start)?.[0];
  const musl = /ld-musl-\w+/.exec(loader ?? '')?.[0];
  if (musl)
    return (read(`/etc/${musl}.path`) || '/lib:/usr/local/lib:/usr/lib').match(/[^:\n]+/g) ?? [];
  // glibc has its list compiled in, as strings that end in a slash. Each distribution has another.
  const listed = read(loader).match(/(?<=\0)(\/[\w.+-]+)*\/lib\w*(\/[\w.+-]+)*(?=\/\0)/g);
  return listed ? [...new Set(listed)] : ['/lib64', '/usr/lib64', '/lib', '/usr/lib'];
}

function machineAt(path: string): string | undefined {
  return unlessFailing(() => machineOf(readStart(path, 64)));
}

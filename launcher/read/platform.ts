// The platform that a binary was built for, which need not be this machine's.

/** What Bazel does not say is undefined. */
export interface TargetPlatform {
  os?: 'linux' | 'macos';
  /** As @platforms//cpu calls it. */
  cpu?: string;
  /** As in `sys.implementation.name`. */
  implementation?: string;
  /** Of Python 3. */
  minor?: number;
}

interface Cpu {
  /** As in `process.arch`. */
  node: string;
  /** As read/native/elf.ts names it. */
  elf: string;
  /** As in wheel tags. The first is also what Linux calls it. */
  tags: string[];
}

export const CPUS: Record<string, Cpu> = {
  x86_64: { node: 'x64', elf: '2-1-3e00', tags: ['x86_64', 'universal2', 'universal', 'intel'] },
  aarch64: { node: 'arm64', elf: '2-1-b700', tags: ['aarch64', 'arm64', 'universal2'] },
  x86_32: { node: 'ia32', elf: '1-1-0300', tags: ['i686', 'i386'] },
  arm: { node: 'arm', elf: '1-1-2800', tags: ['armv7l', 'armv6l'] },
  ppc64le: { node: 'ppc64', elf: '2-1-1500', tags: ['ppc64le'] },
  riscv64: { node: 'riscv64', elf: '2-1-f300', tags: ['riscv64'] },
  s390x: { node: 's390x', elf: '2-2-0016', tags: ['s390x'] },
};

/** Reads what toolchain.bzl writes, such as `linux,aarch64,cpython 3.12`. Any part may be empty. */
export function parseTargetPlatform(text: string): TargetPlatform {
  const [os, cpu = '', python = ''] = text.split(',');
  const [, implementation, minor] = /^(\w+) 3\.(\d+)$/.exec(python) ?? [];
  return {
    os: os === 'linux' || os === 'macos' ? os : undefined,
    cpu: cpu in CPUS ? cpu : undefined,
    implementation,
    minor: minor ? Number(minor) : undefined,
  };
}

export function thisPlatform(): TargetPlatform {
  const cpu = Object.keys(CPUS).find((name) => CPUS[name]?.node === process.arch);
  return { os: process.platform === 'darwin' ? 'macos' : 'linux', cpu };
}

export function describePlatform({ os, cpu, implementation, minor }: TargetPlatform): string {
  const system = [os, cpu].filter(Boolean).join(' ');
  return [system, implementation && `${implementation} 3.${minor}`].filter(Boolean).join(' with ');
}

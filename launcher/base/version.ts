/** A PEP 440 version. Numbers have no upper bound: dates and times stand in them. */
export interface Version {
  epoch: bigint;
  release: bigint[];
  /** The stage, in which alpha is 0, and its number. */
  pre?: [bigint, bigint];
  post?: bigint;
  dev?: bigint;
  local?: string;
}

const MAX_VERSION_LENGTH = 256;
const STAGES = [
  ['a', 'alpha'],
  ['b', 'beta'],
  ['rc', 'c', 'pre', 'preview'],
];
const VERSION = new RegExp(
  [
    /^v?(?:(?<epoch>\d+)!)?(?<release>\d+(?:\.\d+)*)/,
    /(?:[-_.]?(?<stage>alpha|a|beta|b|preview|pre|rc|c)[-_.]?(?<pre>\d*))?/,
    /(?:-(?<barePost>\d+)|[-_.]?(?:post|rev|r)[-_.]?(?<post>\d*))?/,
    /(?:[-_.]?dev[-_.]?(?<dev>\d*))?/,
    /(?:\+(?<local>[a-z\d]+(?:[-_.][a-z\d]+)*))?$/,
  ]
    .map((part) => part.source)
    .join(''),
);

export function parseVersion(text: string): Version | undefined {
  if (text.length > MAX_VERSION_LENGTH) return undefined;
  const parts = VERSION.exec(text.trim().toLowerCase())?.groups;
  if (!parts?.release) return undefined;
  const stage = STAGES.findIndex((names) => names.includes(parts.stage ?? ''));
  return {
    epoch: BigInt(parts.epoch ?? 0),
    release: parts.release.split('.').map(BigInt),
    pre: stage < 0 ? undefined : [BigInt(stage), BigInt(parts.pre ?? 0)],
    post: numberIfAny(parts.barePost ?? parts.post),
    dev: numberIfAny(parts.dev),
    local: parts.local?.replace(/[-_]/g, '.').replace(/\b0+(?=\d+\b)/g, ''),
  };
}

/** Negative if the first is older. It ignores local parts, which no specifier orders. */
export function compareVersions(one: Version, other: Version): number {
  const length = Math.max(one.release.length, other.release.length);
  const theirs = sortKey(other, length);
  for (const [index, mine] of sortKey(one, length).entries()) {
    const their = theirs[index] ?? 0;
    if (mine !== their) return mine < their ? -1 : 1;
  }
  return 0;
}

/** 3.13.0 for 3.13.0rc1: installers compare that with a range of Pythons. */
export function finalRelease(version: string): string {
  return /^\d+(\.\d+)*/.exec(version)?.[0] ?? version;
}

function sortKey({ epoch, release, pre, post, dev }: Version, length: number): (bigint | number)[] {
  const padded = Array.from({ length }, (_, index) => release[index] ?? 0n);
  // 1.0.dev1 comes before 1.0a1, and 1.0 after.
  const stage = pre ?? [dev !== undefined && post === undefined ? -Infinity : Infinity, 0n];
  return [epoch, ...padded, ...stage, post ?? -Infinity, dev ?? Infinity];
}

function numberIfAny(digits: string | undefined): bigint | undefined {
  return digits === undefined ? undefined : BigInt(digits);
}

/**
 * Equal for two spellings of one version, such as 1.0-Beta1 and v1.0.0b1. A local part follows `+`.
 */
export function canonicalVersion(text: string): string {
  const version = parseVersion(text);
  if (!version) return text.trim().toLowerCase();
  const { epoch, release, pre, post, dev, local } = version;
  const publicPart = [epoch, release.join('.').replace(/(\.0)+$/, ''), pre, post, dev].join(' ');
  return local === undefined ? publicPart : `${publicPart}+${local}`;
}

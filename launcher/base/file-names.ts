export function isLibraryName(name: string): boolean {
  return /\.(so(\.\d[\w.+-]*)?|dylib)$/.test(name);
}

/** Bazel adds an `__init__.py` to every directory above such a file (legacy_create_init). */
export function needsInit(name: string): boolean {
  return /\.(py|pyc|so)$/.test(name);
}

export function isCode(name: string): boolean {
  return needsInit(name) || isLibraryName(name);
}

export function isWebFile(name: string): boolean {
  return /\.(html?|m?js|css)$/.test(name);
}

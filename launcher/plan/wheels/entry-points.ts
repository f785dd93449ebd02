import { excerpt } from '../../../runfiles/errors.js';

export interface EntryPoint {
  name: string;
  module: string;
  attribute: string;
}

const SCRIPT_SECTIONS = ['[console_scripts]', '[gui_scripts]'];
const MAX_LINE_LENGTH = 4096;

/** Reads the scripts in an entry_points.txt. A bad line is a problem to report, not a failure. */
export function parseEntryPoints(text: string): { scripts: EntryPoint[]; problems: string[] } {
  const scripts: EntryPoint[] = [];
  const problems: string[] = [];
  let inScripts = false;
  text.split('\n').forEach((raw, index) => {
    const line = raw.trim();
    if (line.startsWith('[')) {
      inScripts = SCRIPT_SECTIONS.includes(line.replace(/\s/g, ''));
    } else if (inScripts && line && !/^[#;]/.test(line)) {
      const script = line.length > MAX_LINE_LENGTH ? undefined : parseScript(line);
      if (script) scripts.push(script);
      else problems.push(`${index + 1}: expected "name = module:function": ${excerpt(line)}`);
    }
  });
  return { scripts, problems };
}

function parseScript(line: string): EntryPoint | undefined {
  const parts = /^([^=]+)=([^:]+):([^[]+)(?:\[.*\])?$/.exec(line)?.slice(1) ?? [];
  const [name = '', module = '', attribute = ''] = parts.map((part) => part.trim());
  const isFileName =
    /^[^/\0]+$/.test(name) && !/^\.\.?$/.test(name) && Buffer.byteLength(name) < 256;
  return isFileName && isDotted(module) && isDotted(attribute)
    ? { name, module, attribute }
    : undefined;
}

// These two become Python source, so they may be nothing but names.
function isDotted(path: string): boolean {
  return path.split('.').every((name) => /^[A-Za-z_\x80-\uffff][\w\x80-\uffff]*$/.test(name));
}

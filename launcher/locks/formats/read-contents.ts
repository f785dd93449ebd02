import { nameOfInput } from '../input.js';
import { KNOWN_FORMATS, placed, SyntaxProblem } from '../syntax/problem.js';
import { Contents } from './contents.js';
import { parsePipfileLock } from './pipfile-lock.js';
import { parseRequirementsFile } from './requirements-file.js';
import { parseTomlLock } from './toml-lock.js';

/** A table, or a key with a value that no requirement has. */
const STARTS_TOML = /^(\[|[\w."'-]+\s*=\s*["'[{]|(lock-version|version|revision)\s*=\s*\d)/;
const CONDA = /^(@EXPLICIT|(channels|dependencies):|# \$ conda create )/m;

/** Projects call every kind NAME.lock, and a pipe has no name, so the content has to tell. */
export function readContents(file: string): Contents {
  const contents = new Contents();
  const text = contents.read(file);
  const name = nameOfInput(file);
  const start = /^[ \t]*([^\s#].{0,255})/m.exec(text)?.[1] ?? '';
  if (start.startsWith('{')) parsePipfileLock(text, name, contents);
  else if (STARTS_TOML.test(start) || /\.toml$/i.test(file)) parseTomlLock(text, name, contents);
  else {
    try {
      parseRequirementsFile(text, file, contents);
    } catch (error) {
      if (!CONDA.test(text)) throw error;
      const hint = `name a lock of Python packages; the known formats are ${KNOWN_FORMATS}`;
      throw placed(name, new SyntaxProblem("not a lock of a known format: it is conda's", hint));
    }
  }
  return contents;
}

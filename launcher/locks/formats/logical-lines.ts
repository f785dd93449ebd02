import { MAX_LINE_LENGTH } from '../../../runfiles/text.js';
import { pastLimit, placed } from '../syntax/problem.js';

export interface Line {
  line: string;
  number: number;
}

/**
 * The lines of a requirements file that say something, one at a time. Joins continued lines, and
 * drops comments and hashes, of which one package can have thousands.
 */
export function* logicalLines(text: string, file: string): Generator<Line> {
  let open: Line | undefined;
  let expected = 0;
  for (const { line: raw, number } of filledLines(text)) {
    if (raw.startsWith('#')) continue;
    // An empty line ends a continued one.
    if (open && number !== expected) yield* finish(open);
    if (!open || number !== expected) open = { line: '', number };
    const comment = raw.search(/(^|\s)#/);
    const code = (comment < 0 ? raw : raw.slice(0, comment)).trimEnd();
    const isContinued = code.endsWith('\\');
    const part = (isContinued ? code.slice(0, -1) : code).replace(/(^|\s)--hash[= ]\S+/g, '');
    if (part.trim()) open.line += part;
    if (open.line.length > MAX_LINE_LENGTH)
      throw placed(
        `${file}:${open.number}`,
        pastLimit(`longer than ${MAX_LINE_LENGTH} characters`),
      );
    expected = isContinued ? number + 1 : 0;
  }
  if (open) yield* finish(open);
}

/** Splitting the text would take many times its size where the lines are short. */
export function* filledLines(text: string): Generator<Line> {
  let start = 0;
  let number = 1;
  for (let end = 0; end <= text.length; end++) {
    const character = text[end] ?? '\n';
    if (character !== '\n' && character !== '\r') continue;
    if (end > start) yield { line: text.slice(start, end), number };
    if (character === '\r' && text[end + 1] === '\n') end++;
    start = end + 1;
    number++;
  }
}

function finish({ line, number }: Line): Line[] {
  return line ? [{ line: line.trim(), number }] : [];
}

import { quote } from '../../base/quote.js';
import CHOICE from '../guards/choice.sh';
import NEAREST from '../guards/nearest.sh';
import PINNED from '../guards/pinned.sh';
import UNCHANGED from '../guards/unchanged.sh';
import WHICH from '../guards/which.sh';
import WHOLE from '../guards/whole.sh';
import START_WRITER from '../head/start-writer.sh';
import BASE from './base.py';
import CACHE from './cache.py';
import EXTRAS from './extras.py';
import FOLDERS from './folders.py';
import LIBRARIES from './libraries.py';
import LOAD from './load.py';
import PLAN from './plan.py';
import PYTHON from './python.py';
import REPAIR from './repair.py';
import SAVED from './saved.py';
import SWEEP from './sweep.py';
import TIDY from './tidy.py';
import VENV from './venv.py';
import VERSIONS from './versions.py';
import WRAPPER from './wrapper.py';

/** Shell that defines `_pl_write`. It needs `_pl_which`. */
export const WRITER_SHELL = `${NEAREST}${CHOICE}_pl_loader=${quote(LOAD)}\n${START_WRITER}`;

/** Python modules, and shell for a saved launch, as load.py finds them in a launcher or a zip app. */
export function renderSections(own: Record<string, string>): string {
  const sections = {
    writer: '',
    'writer.base': BASE,
    'writer.plan': PLAN,
    'writer.cache': CACHE,
    'writer.python': PYTHON,
    'writer.venv': VENV,
    'writer.saved': SAVED,
    unchanged: PINNED + UNCHANGED + WHOLE,
    ...own,
    'writer.extras': EXTRAS,
    'writer.folders': FOLDERS,
    'writer.libraries': LIBRARIES,
    'writer.repair': REPAIR,
    'writer.sweep': SWEEP,
    'writer.tidy': TIDY,
    'writer.versions': VERSIONS,
    'writer.wrapper': WRAPPER,
    which: WHICH,
    choice: WHICH + NEAREST + CHOICE,
    end: '',
  };
  return Object.entries(sections)
    .map(([name, text]) => `#pylaunch:${name}\n${text}`)
    .join('');
}

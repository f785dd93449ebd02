import { quote } from '../../base/quote.js';
import CHOICE from '../guards/choice.sh';
import WHICH from '../guards/which.sh';
import LOAD from '../writer/load.py';
import FAIL from './fail.sh';
import START_WRITER from './start-writer.sh';

/** Shell that defines `_pl_write`, `_pl_which` and `_pl_fail`. It needs cache-folders.sh. */
export const WRITER_SHELL = `${FAIL}${WHICH}${CHOICE}_pl_loader=${quote(LOAD)}\n${START_WRITER}`;

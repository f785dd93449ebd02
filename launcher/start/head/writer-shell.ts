import { quote } from '../../base/shell.js';
import CHOICE from '../guards/choice.sh';
import WHICH from '../guards/which.sh';
import LOAD from '../writer/load.py';
import START_WRITER from './start-writer.sh';

/** Shell that defines `_pl_write` and `_pl_which`. It needs cache-folders.sh. */
export const WRITER_SHELL = `${WHICH}${CHOICE}_pl_loader=${quote(LOAD)}\n${START_WRITER}`;

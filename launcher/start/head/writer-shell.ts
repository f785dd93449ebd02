import { assign } from '../../base/shell.js';
import LOAD from '../writer/load.py';
import START_WRITER from './start-writer.sh';

/** Shell that defines `_pl_write`. It needs cache-folders.sh and the LOOKUPS. */
export const WRITER_SHELL = assign({ loader: LOAD }) + START_WRITER;

import EXTRA_ARGUMENTS from './extra-arguments.sh';
import HIDE_PYTHONPATH from './hide-pythonpath.sh';
import LIBRARY_PATH from './library-path.sh';
import START from './start.sh';

/** Shell that defines `_pl_start`. It needs head/messages.sh. */
export const START_SHELL = EXTRA_ARGUMENTS + HIDE_PYTHONPATH + LIBRARY_PATH + START;

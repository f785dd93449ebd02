import BINARY from './binary.sh';
import CACHE from './cache.sh';
import CHOICE from './choice.sh';
import CONTENTS from './contents.sh';
import DATES from './dates.sh';
import INTERPRETER from './interpreter.sh';
import WHICH from './which.sh';

/** The functions that look for an interpreter. Starting the writer needs them too. */
export const LOOKUPS = WHICH + CHOICE;

/** The functions that a zip app's saved launch calls, and a launcher's too. */
export const COMMON_GUARDS = LOOKUPS + CACHE + INTERPRETER;

export const LAUNCHER_GUARDS = COMMON_GUARDS + BINARY + DATES + CONTENTS;

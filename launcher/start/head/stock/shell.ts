import { assign } from '../../../base/shell.js';
import { placeholder } from '../../../read/spec/fields.js';
import EXEC from './exec.sh';
import LOAD from './load.py';

export { default as CHOOSE_STOCK } from './choose.sh';

/** Shell that defines `_pl_exec_stock`. */
export const EXEC_STOCK = assign({ stock_loader: LOAD }) + EXEC;

/** Where stock_stub.bzl puts the stub. No interpreter reads these lines as code. */
export const STOCK_SLOT = `--pylaunch:stock--\n${placeholder('pylaunch_stock_stub')}\n--pylaunch:end-of-stock--\n`;

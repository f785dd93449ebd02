// The writer and the hook are compiled at every cold launch, and parsing their types would only
// add to that. These patterns know only the style of this project; a test compares the results.
const QUOTED_OR_PLAIN_TYPE = String.raw`(?:"[^"\n]*"|[\w.]+(?:\[[^=\n]*?\]+)?)`;
const SIGNATURE = /^ *def \w+\((?:[^()]|\([^()]*\))*\)(?: -> .*)?:$/gm;
const PARAMETER_TYPE = new RegExp(`(?<=\\w): ${QUOTED_OR_PLAIN_TYPE}(?=,|\\)| =|\\n)`, 'g');
const RETURN_TYPE = / -> .*(?=:$)/;
const QUOTED_VARIABLE_TYPE = /^( *[\w.]+): "[^"\n]*"(?= = )/gm;
const FOR_TYPE_CHECKERS =
  /^TYPE_CHECKING = False\nif TYPE_CHECKING:\n(?: .*\n)+(?:else:\n((?: .*\n)+))?/m;

/** @param source Python with no blank or comment lines. */
export function stripTypes(source) {
  return source
    .replace(FOR_TYPE_CHECKERS, (_, otherwise = '') => otherwise.replace(/^ {4}/gm, ''))
    .replace(SIGNATURE, (line) => line.replace(RETURN_TYPE, '').replace(PARAMETER_TYPE, ''))
    .replace(QUOTED_VARIABLE_TYPE, '$1');
}

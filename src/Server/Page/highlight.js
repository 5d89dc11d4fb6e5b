// Colours a line by the grammar of the editor extension, whose rules each match within one line.
import { fetchFile } from "./service.js";

/** @type {{match: string, name?: string, captures?: Record<string, {name: string}>}[]} */
const patterns = JSON.parse(await (await fetchFile("plm.tmLanguage.json")).text()).patterns;
const rules = patterns.map((rule) => ({ ...rule, pattern: new RegExp(rule.match, "duy") }));

/**
 * The first word of each character's scope, such as `comment`. Signs keep the colour of names.
 * @param {string} line
 */
export function kindsOf(line) {
  const kinds = Array.from({ length: line.length }, () => "");
  for (let at = 0; at < line.length;) {
    let length = 1;
    for (const { pattern, name, captures } of rules) {
      pattern.lastIndex = at;
      const match = pattern.exec(line);
      if (!match?.[0]) continue;
      for (const [group, span] of (match.indices ?? []).entries()) {
        const scope = group === 0 ? name : captures?.[group]?.name;
        if (span && scope && scope !== "keyword.operator.plm") kinds.fill(scope.split(".")[0], span[0], span[1]);
      }

      length = match[0].length;
      break;
    }

    at += length;
  }

  return kinds;
}

// A conflict of any size in a few lines, as the command prints it. Each leads to its place in the model.
import { button, html, part } from "./dom.js";
import { goTo } from "./editor.js";
import { count, printable } from "./format.js";

/** @import { ConflictMember } from "./service.js" */

/** A longer conflict is summed up here, and given whole in the table of results. */
export const MOST_LINES = 20;

const NAMES_IN_A_LINE = 3;

/** @type {Record<string, string>} */
const OF_VARIABLE = {
  CONFLICT_KIND_LOWER_BOUND: "lower bound",
  CONFLICT_KIND_UPPER_BOUND: "upper bound",
  CONFLICT_KIND_WHOLE: "wholeness",
};

/** @param {ConflictMember} member */
export const kindOf = ({ kind }) => OF_VARIABLE[kind] ?? "constraint";

/** @param {ConflictMember} member */
const familyOf = ({ name }) => name.split("[", 1)[0] || name;

/** @param {string} name */
const code = (name) => html("code", {}, [printable(name)]);

/**
 * The largest families go on one line each until the rest fit, so a few rules are all named beside any number of bounds.
 * @param {ConflictMember[]} conflict
 * @returns {ConflictMember[][]} The members of each line.
 */
function linesOf(conflict) {
  const families = [...Map.groupBy(conflict, (member) => `${member.line} ${member.kind} ${familyOf(member)}`).values()];
  const folded = new Set();
  let lines = conflict.length;
  for (const family of families.toSorted((a, b) => b.length - a.length)) {
    if (lines <= MOST_LINES) break;
    folded.add(family);
    lines -= family.length - 1;
  }

  return families.flatMap((family) => (folded.has(family) ? [family] : family.map((member) => [member])));
}

/** @param {ConflictMember[]} members */
function describe(members) {
  const [{ name, kind, line }] = members;
  if (members.length === 1) return [kind in OF_VARIABLE ? `The ${OF_VARIABLE[kind]} of ` : "", code(name), `, on line ${line}`];
  const names = members.slice(0, NAMES_IN_A_LINE).flatMap((member, k) => [k ? ", " : "", code(member.name)]);
  const rest = members.length > NAMES_IN_A_LINE ? ` and ${count(members.length - NAMES_IN_A_LINE)} more` : "";
  const noun = kind === "CONFLICT_KIND_WHOLE" ? "whole value" : (OF_VARIABLE[kind] ?? "row");
  return [`${count(members.length)} ${noun}s of `, code(familyOf(members[0])), `, on line ${line}: `, ...names, rest];
}

/** @param {ConflictMember[]} conflict */
export function showConflict(conflict) {
  const lines = linesOf(conflict);
  const hidden = lines.slice(MOST_LINES).reduce((sum, members) => sum + members.length, 0);
  part("conflict").replaceChildren(
    ...lines.slice(0, MOST_LINES).map((members) => html("li", {}, [button({}, describe(members), () => goTo(members[0].line))])),
    ...(hidden ? [html("li", {}, [`and ${count(hidden)} more`])] : []),
  );
}

// Changes to a project. Each is given a copy, and alters it.

/** @typedef {import("./types.js").Project} Project */
/** @typedef {import("./types.js").ClassList} ClassList */
/** @typedef {import("./types.js").Mention} Mention */

export const NAMING_ROLES = ["friend", "apart_column", "together_column"];
export const COLUMN_RULES = ["spread", "together_by", "apart_by"];

/** @param {Project} project */
export function listOf(project) {
  return /** @type {ClassList} */ (project.list);
}

/**
 * An empty value takes the option away.
 * @param {Record<string, any>} options
 * @param {string} name
 * @param {any} value
 */
export function setOption(options, name, value) {
  if (value === "" || value === false || value === null || value?.length === 0) delete options[name];
  else options[name] = value;
}

/**
 * The entries of a rule that may be given several times.
 * @param {Project} project
 * @param {string} name
 * @returns {any[]}
 */
export function entriesOf(project, name) {
  return [project.rules[name] ?? []].flat();
}

/**
 * @param {string} name
 * @param {string} entry
 * @param {string} title
 */
function isAbout(name, entry, title) {
  return entry === title || (name === "spread" && entry.replace(/:\d+$/, "") === title);
}

/**
 * The rule on a column, such as "apart_by" or "spread:1". It is empty where there is none.
 * @param {Project} project
 * @param {string} title
 * @param {string[]} names
 */
export function columnRule(project, title, names) {
  for (const name of names) {
    const entry = entriesOf(project, name).find((own) => isAbout(name, own, title));
    if (entry) return name + entry.slice(title.length).replace(/^:0$/, "");
  }
  return "";
}

/**
 * @param {Project} project
 * @param {string} title
 * @param {string[]} names
 * @param {string} rule
 */
export function setColumnRule(project, title, names, rule) {
  const [chosen, slack] = rule.split(":");
  for (const name of names) {
    const entries = entriesOf(project, name).filter((own) => !isAbout(name, own, title));
    if (name === chosen) entries.push(slack ? `${title}:${slack}` : title);
    setOption(project.rules, name, entries);
  }
}

/**
 * A list has one column of genders, and one of numbers. The genders are mixed evenly until that is switched off.
 * @param {Project} project
 * @param {number} column
 * @param {string} role
 */
export function setRole(project, column, role) {
  const list = listOf(project);
  if (role === "gender" || role === "number") list.roles = list.roles.map((own) => (own === role ? "none" : own));
  list.roles[column] = role;
  if (role !== "none") setColumnRule(project, list.titles[column], COLUMN_RULES, role === "gender" ? "spread" : "");
}

/**
 * Returns the place of the new column.
 * @param {Project} project
 * @param {string} title
 * @param {string} role
 */
export function addColumn(project, title, role) {
  const list = listOf(project);
  list.titles.push(list.titles.includes(title) ? `${title} ${list.titles.length + 1}` : title);
  list.roles.push(role);
  for (const row of list.rows) {
    row.cells.push("");
    row.original.push("");
  }
  return list.titles.length - 1;
}

/**
 * Write another name, or none, for some of the names in the list's cells.
 * @param {Project} project
 * @param {Mention[]} mentions All that the list has.
 * @param {(mention: Mention) => boolean} isMeant
 * @param {string} name
 */
export function rewrite(project, mentions, isMeant, name) {
  for (const { row, column } of mentions.filter(isMeant)) {
    const inCell = mentions.filter((own) => own.row === row && own.column === column);
    const names = inCell.map((own) => (isMeant(own) ? name : own.written));
    listOf(project).rows[row].cells[column] = names.filter(Boolean).join("; ");
  }
}

/**
 * Everyone else keeps their group, and the choices of this pupil go too.
 * @param {Project} project
 * @param {Mention[]} mentions
 * @param {number} row
 */
export function removePupil(project, mentions, row) {
  rewrite(project, mentions, (mention) => mention.named === row, "");
  const [{ key }] = listOf(project).rows.splice(row, 1);
  delete project.groups[key];
  setPin(project, key, false);
}

/**
 * @param {Project} project
 * @param {string} key
 * @param {boolean} isPinned
 */
export function setPin(project, key, isPinned) {
  project.pins = project.pins.filter((own) => own !== key);
  if (isPinned) project.pins.push(key);
}

/**
 * A move by hand pins too, so that no later solve undoes it.
 * @param {Project} project
 * @param {string} key
 * @param {string} group
 */
export function move(project, key, group) {
  project.groups[key] = group;
  setPin(project, key, true);
}

/**
 * @param {Project} project
 * @param {string[]} before The names of the groups.
 * @param {string[]} after
 */
export function renameGroups(project, before, after) {
  project.names = after;
  for (const [key, name] of Object.entries(project.groups)) project.groups[key] = after[before.indexOf(name)] ?? name;
}

// A class list is spoken of in a teacher's words, and a network in its own.

/**
 * @typedef {object} Words
 * @property {string} group
 * @property {string} groups
 * @property {string} member
 * @property {string} members
 */

/**
 * @param {import("./types.js").Project | null} project
 * @returns {Words}
 */
export function wordsFor(project) {
  if (project && !project.list) return { group: "group", groups: "groups", member: "vertex", members: "vertices" };
  const group = project?.unit ?? "class";
  return { group, groups: group === "class" ? "classes" : `${group}s`, member: "pupil", members: "pupils" };
}

/** @param {string} text */
export function capital(text) {
  return text[0].toUpperCase() + text.slice(1);
}

/**
 * @param {number} count
 * @param {string} one
 * @param {string} several
 */
export function some(count, one, several = `${one}s`) {
  return `${count.toLocaleString("en")} ${count === 1 ? one : several}`;
}

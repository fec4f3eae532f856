// How people stand to their friends, and to those whom they are kept from.

/** @typedef {import("./types.js").Person} Person */
/** @typedef {import("./types.js").Project} Project */

/**
 * The keys of those whom a person chose, and who are in the same group.
 * @param {Project} project
 * @param {Person} person
 */
export function friendsWith({ groups }, { key, friends }) {
  return key in groups ? friends.filter((friend) => groups[friend] === groups[key]) : [];
}

/**
 * What is wrong with a person's place, in a few words. It is empty where nothing is.
 * @param {Project} project
 * @param {import("./types.js").View} view
 * @param {Person} person
 */
export function trouble(project, { avoids = {} }, person) {
  const group = project.groups[person.key];
  if (!group) return "";
  if (avoids[person.key]?.some((other) => project.groups[other] === group)) return "✗ not apart";
  return project.list && person.friends.length && !friendsWith(project, person).length ? "no friend" : "";
}

/**
 * What a change of the groups does to the choices that are met. A network has none.
 * @param {Project} before
 * @param {Project} after
 * @param {Person[]} people
 */
export function choicesChange(before, after, people) {
  const made = people.flatMap(({ friends }) => friends).length;
  const [old, met] = [before, after].map((own) => people.flatMap((person) => friendsWith(own, person)).length);
  if (!after.list || !made) return "";
  return old === met ? `Choices met stay at ${met} of ${made}.` : `Choices met go from ${old} to ${met}, of ${made}.`;
}

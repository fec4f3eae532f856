// The two things that the page and the server exchange. The page holds the project, and the server describes it.

/**
 * All of a user's work. A person is known by a key, which stays the same when their name is corrected.
 * @typedef {object} Project
 * @property {string} name That of the file.
 * @property {string} title That of the printed pages, if the user gave one.
 * @property {ClassList | null} list A network has none.
 * @property {Record<string, StoredFile>} files The `graph`, and perhaps the `colors`. The server holds their content.
 * @property {Record<string, any>} reading Keywords of `fairopt.read`, for a network.
 * @property {Record<string, any>} rules Keywords of `fairopt.solve`. Sets of people have their keys.
 * @property {string[][]} waived Links that need not hold: each has "apart" or "together", and then the keys.
 * @property {string} unit "class", "team" or "group".
 * @property {string[]} names Those of the groups.
 * @property {Record<string, string>} groups The name of each person's group, by key.
 * @property {string[]} pins The keys of those who must stay in their group.
 * @property {string} made_for The signature of the list and the rules for which the groups were made.
 */

/** @typedef {{ name: string, key: string }} StoredFile */
/** @typedef {{ key: string, cells: string[], original: string[] }} Row */
/** @typedef {{ titles: string[], roles: string[], rows: Row[] }} ClassList */
/** @typedef {{ key: string, id: string, name: string, mark: string, friends: string[] }} Person */
/** @typedef {{ row: number, column: number, written: string, named: number | null }} Mention */
/** @typedef {{ kind: string, row: number, column: number, first: number, written: string, options: string[] }} Flaw */
/** @typedef {import("../shared/server.js").Part} Part */

/**
 * @typedef {object} ErrorDetails
 * @property {string} kind
 * @property {string[]} options The keywords that it names.
 * @property {{ options: Record<string, any>, when: Part[] }[]} ways
 */
/** @typedef {import("../shared/server.js").ServerError & ErrorDetails} ViewError */

/**
 * The groups, checked against the rules.
 * @typedef {object} Checked
 * @property {string} headline
 * @property {string[]} titles
 * @property {[string, string, (string | number)[]][]} measures Each has a heading, a name, and a value for each title.
 * @property {[string, string[]][]} rules Each has its sentence, and where it is broken.
 * @property {string[]} faults All those places, the most urgent first.
 * @property {string[]} details
 * @property {Part[][]} notes
 * @property {boolean} has_certificate
 */

/**
 * What the server says of a project. After an error, the entries below that error are missing.
 * @typedef {object} View
 * @property {string[][]} [rows] The first ones of a network's table.
 * @property {ViewError} [read_error]
 * @property {Person[]} [people] By the alphabet.
 * @property {string[]} [colors]
 * @property {string[]} [names] Those of the groups, also of empty ones.
 * @property {boolean} [is_made] Whether most people have a group.
 * @property {Flaw[]} [flaws] This and the next three are for a class list.
 * @property {number[]} [id_columns]
 * @property {Mention[]} [mentions]
 * @property {[string, string][]} [respelled]
 * @property {Part[]} [understood] This and the next three are for a network.
 * @property {Part[][]} [notes]
 * @property {Record<number, string>} [roles]
 * @property {string[]} [columns]
 * @property {ViewError} [rule_error]
 * @property {Record<string, string[]>} [avoids] By key: those who must be in another group.
 * @property {string[]} [sentences]
 * @property {[string[], string][]} [waived]
 * @property {boolean} [is_out_of_date]
 * @property {string} [signature]
 * @property {Checked | null} [checked] Once everyone has a group.
 */

export {};

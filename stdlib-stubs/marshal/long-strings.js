// Finding equal strings among long ones. V8 hashes these by length alone, so a `Map` would compare each with all.

/** The longest string whose content V8 hashes. */
export const LONGEST_HASHED = 16383;

/**
 * A string, or a fork among strings of one length by the byte at a position where they differ.
 * @typedef {{ text: string } | { position: number, branches: Branches }} Node
 * @typedef {Map<number, Node>} Branches
 */

/**
 * An object that is the same for equal strings.
 * @param {Branches} byLength those met so far
 * @param {string} text
 * @returns {object}
 */
export function identityOfText(byLength, text) {
  for (let branches = byLength, key = text.length; ; ) {
    let node = branches.get(key);
    if (!node) branches.set(key, (node = { text }));
    if ("text" in node) {
      const other = node.text;
      if (other === text) return node;
      let position = 0;
      while (other.charCodeAt(position) === text.charCodeAt(position)) position++;
      node = { position, branches: new Map([[other.charCodeAt(position), node]]) };
      branches.set(key, node);
    }
    branches = node.branches;
    key = text.charCodeAt(node.position);
  }
}

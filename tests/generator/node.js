// Generated code is a tree of text, so that a failing program can be cut down.

/** Joins strings, nodes and arrays of them, as a template tag. */
export function code(strings, ...values) {
  const parts = [strings[0]];
  values.forEach((value, index) => {
    if (Array.isArray(value)) parts.push(...value);
    else parts.push(value);
    parts.push(strings[index + 1]);
  });
  return { parts };
}

export const separated = (items, separator) => items.flatMap((item, index) => (index ? [separator, item] : [item]));

/** Marks code that the program is still well formed without. */
export const removable = (node) => ({ parts: [node], removable: true });

/** Marks an expression, which any other of that type can replace if its variables are in scope. */
export const expressionNode = (node, type, scope) => ({ parts: [node], type, scope });

export function render(node) {
  return typeof node === "object" ? node.parts.map(render).join("") : String(node);
}

// Text is only ever set as text, so a user's cannot become markup.
export function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

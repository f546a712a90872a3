// The browser's half of the Gallery component in gallery.py.

import { add } from "./elements.js";

export function render({ model }) {
  const root = document.createElement("div");
  const planets = add(root, "div", { className: "cards" });
  add(root, "h3", { textContent: "The figures of Chaki and Jorge's paper" });
  const label = add(root, "label", { className: "method" });
  const method = add(label, "input", { type: "checkbox", checked: model.papers_method });
  label.append("Use the paper's own quadrature, a sum over five rings of latitude. Without it, the method is exact.");
  method.onchange = () => (model.papers_method = method.checked);
  const figures = add(root, "div", { className: "cards" });

  model.cards.forEach(({ title, summary, thumbnail, inPaper }, card) => {
    const button = add(inPaper ? figures : planets, "button", { className: "card", onclick: () => model.send_msg({ card }) });
    add(button, "img", { src: thumbnail, alt: "", width: 88, height: 88 });
    const words = add(button, "span");
    add(words, "b", { textContent: title });
    add(words, "span", { className: "hint", textContent: summary });
  });
  return root;
}

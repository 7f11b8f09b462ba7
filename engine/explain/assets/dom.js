"use strict";
// Building elements. A string always becomes a text node, so that a name is never read as markup.

function element(tag, classes, ...children) {
  const made = document.createElement(tag);
  if (classes) made.className = classes;
  made.append(...children.flat(Infinity));
  return made;
}

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children.flat());
  return made;
}

const classes = (flags) => Object.keys(flags).filter((name) => flags[name]).join(" ");
const code = (text) => element("code", "", text);
const quiet = (text) => element("p", "quiet", text);
const spaced = (items) => items.flatMap((item) => [item, " "]);
const count = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;

function row(label, content, now = false) {
  const parts = [element("span", "label", label), element("div", "", content)];
  return element("div", classes({ row: true, now }), parts);
}

// Scroll a panel, and never the page, until an element is in sight.
function reveal(panel, target) {
  if (!target) return;
  const outer = panel.getBoundingClientRect();
  const inner = target.getBoundingClientRect();
  const shift = (low, high, from, size) =>
    low >= from && high <= from + size ? 0 : (low + high - size) / 2 - from;
  panel.scrollLeft += shift(inner.left, inner.right, outer.left, panel.clientWidth);
  panel.scrollTop += shift(inner.top, inner.bottom, outer.top, panel.clientHeight);
}

// What both pages use. Users' text reaches a page only as text nodes, never as markup.
"use strict";

const byId = (id) => document.getElementById(id);
const content = JSON.parse(byId("content").textContent);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat().filter(Boolean));
  return node;
}

// Children are nodes or text. Empty ones are left out.
const element = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

function button(text, onClick, attributes = {}) {
  const made = element("button", { type: "button", ...attributes }, text);
  made.addEventListener("click", onClick);
  return made;
}

const counted = (count, one, many = `${one}s`) => `${count} ${count === 1 ? one : many}`;
const joined = (...parts) => parts.filter(Boolean).join(" · ");
const addressOf = (place) => `${place.code}, ${content.floors[place.floor].name}`;

// A browser may refuse storage, as some do in private mode or for a file from an email.
function recall(key) {
  try {
    return JSON.parse(localStorage.getItem(key));
  } catch {
    return null;
  }
}

function remember(key, value) {
  try {
    localStorage.setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

function reveal() {
  byId("needs-browser").remove();
  byId("page").hidden = false;
}

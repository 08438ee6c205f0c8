// Words that explain themselves where they stand. TERMS and EVERYDAY come from mjai_bot.explain.terms.

function hideTip() {
  byId("tip")?.remove();
}

// A note under or over an element, until the next click or key.
function showTip(anchor, title, text) {
  hideTip();
  const tip = html("div", { id: "tip", role: "status" }, html("b", {}, title), " ", text);
  document.body.append(tip);
  const at = anchor.getBoundingClientRect(), room = document.documentElement.clientWidth - tip.offsetWidth - 6;
  const fits = at.bottom + tip.offsetHeight + 76 < innerHeight;
  tip.style.left = `${scrollX + Math.max(6, Math.min(at.left, room))}px`;
  tip.style.top = `${scrollY + (fits ? at.bottom + 6 : at.top - tip.offsetHeight - 6)}px`;
}

// The attributes of a button that shows a note when it is pointed at, tapped or pressed.
function explaining(title, text) {
  const open = (event) => showTip(event.currentTarget, title, text);
  const pointed = (act) => (event) => event.pointerType === "mouse" && act(event);
  return {
    type: "button",
    onclick: (event) => { event.preventDefault(); open(event); },
    onpointerenter: pointed(open),
    onpointerleave: pointed(hideTip),
  };
}

function term(name, label = name) {
  if (!Object.hasOwn(TERMS, name)) return label;
  return html("button", { class: "term", "data-key": name, ...explaining(`${capital(name)}.`, TERMS[name]) }, label);
}

const TERM_NAMES = Object.keys(TERMS).filter((name) => !EVERYDAY.includes(name)).sort((a, b) => b.length - a.length);
const TILES_AND_TERMS = new RegExp(`\\b([1-9][mps]r?|[ESWNPFC]|${TERM_NAMES.join("|")}|Damaten)\\b`);

// A sentence of the bot's, with its tiles drawn and its terms explained.
function prose(text) {
  return text.split(TILES_AND_TERMS).map((part, index) => {
    if (index % 2 === 0) return part;
    return Object.hasOwn(TERMS, part.toLowerCase()) ? term(part.toLowerCase(), part) : tile(part, "inline");
  });
}

addEventListener("click", hideTip, true);
addEventListener("keydown", hideTip, true);

// Words that explain themselves where they stand. TERMS and EVERYDAY come from mjai_bot.explain.terms.

function hideTip() {
  byId("tip")?.remove();
}

// A note under or over an element, until the next click or key.
function showTip(anchor, title, text) {
  hideTip();
  const tip = html("div", { id: "tip", role: "status" }, html("b", {}, title), html("br", {}), text);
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

function term(name, label = _(name)) {
  if (!Object.hasOwn(TERMS, name)) return label;
  return html("button", { class: "term", "data-key": name, ...explaining(capital(_(name)), _(TERMS[name])) }, label);
}

const titleTerm = (name) => term(name, capital(_(name)));

// By what each is called in the page's language. Only a Latin word has edges to match, so a lone kanji is left out.
const TERM_NAMES = new Map(Object.keys(TERMS).filter((name) => !EVERYDAY.includes(name) && _(name).length > 1).map((name) => [_(name).toLowerCase(), name]));
const TERM_PATTERNS = [...TERM_NAMES.keys()].sort((a, b) => b.length - a.length).flatMap((word) => (/^[a-z]/.test(word) ? [word, capital(word)].map((form) => `\\b${form}\\b`) : word));
const TILES_AND_TERMS = new RegExp(`(\\b(?:[1-9][mps]r?|[ESWNPFC])\\b|${TERM_PATTERNS.join("|")})`);

// A sentence of the bot's, with its tiles drawn and its terms explained.
function prose(text) {
  return text.split(TILES_AND_TERMS).map((part, index) => {
    if (index % 2 === 0) return part;
    return TERM_NAMES.has(part.toLowerCase()) ? term(TERM_NAMES.get(part.toLowerCase()), part) : tile(part, "inline");
  });
}

addEventListener("click", hideTip, true);
addEventListener("keydown", hideTip, true);

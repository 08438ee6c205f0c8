// The page's language. LANGUAGES and CATALOGUES come from mjai_bot.language, which tells what a phrase is.

// A browser may refuse storage, above all to a file. Nothing depends on it.
function recall(key, otherwise, store = "localStorage") {
  try {
    return JSON.parse(window[store].getItem(`mjai-bot-${key}`)) ?? otherwise;
  } catch {
    return otherwise;
  }
}

function remember(key, value, store = "localStorage") {
  try {
    window[store].setItem(`mjai-bot-${key}`, JSON.stringify(value));
  } catch { /* it lasts until a reload */ }
}

// What a review's page leads to: mjai_bot.review.page.Surroundings.
const AROUND = JSON.parse(document.getElementById("around")?.textContent ?? "{}");
const LANGUAGE = [recall("language", null, "sessionStorage"), AROUND.language, recall("language"), ...navigator.languages.map((tag) => tag.slice(0, 2)), "en"]
  .find((code) => Object.hasOwn(LANGUAGES, code));
document.documentElement.lang = LANGUAGE === "zh" ? "zh-Hans" : LANGUAGE;

const translated = (template) => (Object.hasOwn(CATALOGUES[LANGUAGE], template) ? CATALOGUES[LANGUAGE][template] : template);

// A sentence as a list of its parts, so that a place may hold an element.
const _parts = (template, places) => translated(template).split(/\{(\w+)\}/).map((part, index) => (index % 2 ? places[part] : part));
const _ = (template, places) => (places ? _parts(template, places).join("") : translated(template));
const _n = (one, many, count, places) => _(count === 1 ? one : many, { count, ...places });
const N_ = (template) => template; // marks a text for the catalogues, where it is only stored
const listed = (items) => items.flatMap((item, index) => (index ? [_(", "), item] : [item]));

function say(phrase) {
  if (Array.isArray(phrase)) return listed(phrase.map(say)).join("");
  if (phrase === null || typeof phrase !== "object") return String(phrase);
  return _(phrase.say, Object.fromEntries(Object.entries(phrase).map(([name, value]) => [name, say(value)])));
}

const capital = (text) => text.slice(0, 1).toUpperCase() + text.slice(1);
const sentences = (phrases) => phrases.map((phrase) => capital(say(phrase))).join(" ");

function languageMenu() {
  const onchange = ({ target }) => {
    ["localStorage", "sessionStorage"].forEach((store) => remember("language", target.value, store));
    location.reload();
  };
  return html("select", { id: "language", "aria-label": _("Language"), onchange },
    Object.entries(LANGUAGES).map(([value, name]) => html("option", { value, lang: value, selected: value === LANGUAGE ? "" : null }, name)));
}

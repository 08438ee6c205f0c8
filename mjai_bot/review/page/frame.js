// What the page of a game and the overview of many have around their content.

const review = JSON.parse(byId("review").textContent);
const USUAL_SITE = "http://127.0.0.1:11680/"; // where `mjai-bot serve` is, for a page that is a file

function ratingView({ rating }) {
  return rating !== null && html("b", { id: "rating" }, _parts("{rating} {score} of 100", { rating: term("rating", capital(_("rating"))), score: String(Math.floor(rating)) }));
}

// A robbed kan is the one offer that Analyze does not take.
function analysisLink(decision, game) {
  const href = `${AROUND.site ?? USUAL_SITE}#analyze/${positionQuery(positionOf(decision, game))}`;
  const title = AROUND.site ? null : _("It needs mjai-bot serve to be running on this machine.");
  return !decision.table.offered?.kan && html("a", { class: "button", "data-key": "try", href, title }, _("Try a change"));
}

function drawFrame(summary, source) {
  startTheme();
  const back = AROUND.back ?? (AROUND.site && `${AROUND.site}#review`);
  show("you", _("You"));
  show("summary", summary.filter(Boolean).map((part, index) => [index > 0 && " · ", part]));
  show("judged", back && [html("a", { id: "back", href: back }, `← ${AROUND.back ? _("All games") : _("Library")}`), " "], judgedFor(review));
  show("drill", _("Drill"));
  byId("drill").title = _("Try your mistakes again, with the answer hidden");
  byId("theme").before(languageMenu());
  byId("theme").title = byId("theme").ariaLabel = _("Light or dark");
  byId("theme").addEventListener("click", switchTheme);
  show("notes", review.notices.map((notice) => html("p", { class: "notice" }, _(notice))));
  const profile = _(review.profile), least = Number(review.mistake_from.toPrecision(3));
  show("about",
    html("p", {}, _("Point at or tap a word with a dotted line for its meaning. In a river, the riichi tile lies sideways, a tile discarded straight from the draw is shaded, and a called tile is faded with a dashed edge. Dora have a gold edge.")),
    html("p", {}, payoffText(review), " ", _("A mistake loses {least} or more, and more than the search's own error.", { least })),
    html("p", {}, listed([...source, review.paper ? _("the published method, search: {profile}", { profile }) : _("search: {profile}", { profile })])));
}

[N_("instant"), N_("fast"), N_("default"), N_("deep")]; // the profiles

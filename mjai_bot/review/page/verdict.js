// A move that was made, beside the bot's.

const isMistake = (decision) => Boolean(decision.played?.mistake);
const placeOf = (decision) => _("{round}, turn {turn}", { round: roundName(decision.round), turn: decision.turn });
const mistakeCount = (count) => _n("{count} mistake", "{count} mistakes", count);
const habitName = ({ played }) => (played.habit ? _(HABITS[played.habit]) : capital(_(played.subject)));
const lossText = (loss) => (loss < 0.01 ? "<0.01" : signed(-loss, loss < 0.1 ? 2 : 1));

function judgement({ played, auto, search_error: error }, brief = false) {
  if (!played) return span("badge", auto ? _("Made by the referee") : _("Not in the record"));
  if (played.agrees) return span(brief ? "badge" : "badge good", played.candidate === 0 ? _("Same move") : _("As good"));
  if (played.loss === null) return span("badge", _("Differs"));
  if (played.mistake) return span("badge bad", `${_("Mistake")} ${lossText(played.loss)}`);
  const label = played.loss <= error && !brief ? term("search error", _("Too close to call")) : capital(_("close"));
  return span("badge near", label, ` ${lossText(played.loss)}`);
}

function sideBySide(decision, own) {
  const box = (flag, name, move, candidate) => div("side", div("made", span(`flag ${flag}`, name), move ? moveView(move) : span("muted", _("unknown"))),
    candidate && aimsView(candidate));
  const [best] = decision.candidates;
  return div("moves", box("you", _("You"), own, own && decision.candidates[own.candidate]), box("bot", _("Bot"), best, best));
}

function moveFlags({ table, played, candidates }) {
  const yours = played ? placesUsed(table, played) : [];
  const bots = played?.candidate === 0 ? yours : placesUsed(table, candidates[0]);
  return [{ label: _("You"), kind: "you", places: yours }, { label: _("Bot"), kind: "bot", places: bots }];
}

// A line of a list of decisions, which leads to the address.
function decisionLink(decision, address, ...lead) {
  return html("a", { class: "entry", href: address, "data-key": address }, span("where", lead),
    span("swap", decision.played && moveView(decision.played, ""),
      !decision.played?.agrees && [span("muted", _("bot")), moveView(decision.candidates[0], "")]), judgement(decision, true));
}

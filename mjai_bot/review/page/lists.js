// The lists that lead to moments of the game: a hand's decisions, the mistakes, and the hands.

const MISTAKES_LISTED = 10;

function handDecisionsView({ hand, event }) {
  const own = decisions.filter((decision) => decision.hand === hand), next = own.find((decision) => decision.event > event);
  if (!own.length) return html("p", { class: "muted empty" }, _("You had no choice to make in this hand."));
  return div("list", html("h2", {}, _("Your decisions in this hand")), own.map((decision) => {
    const offered = decision.table.offered && [" · ", tile(decision.table.offered.tile, "inline")];
    const link = decisionLink(decision, `#${decision.number}`, _("Turn {turn}", { turn: decision.turn }), offered);
    link.classList.toggle("current", decision === next);
    return link;
  }));
}

function scrollToCurrent() {
  const entry = document.querySelector(".entry.current");
  if (entry) entry.parentNode.scrollTop = entry.offsetTop - entry.parentNode.clientHeight / 2;
}

function drawMistakes(all = false) {
  const shown = all ? mistakes : mistakes.slice(0, MISTAKES_LISTED);
  const lost = Object.entries(summary.subjects).filter(([, loss]) => loss >= 0.05).sort((a, b) => b[1] - a[1]);
  show("mistakes", div("list", html("h2", {}, _("Mistakes, costliest first")),
    lost.length > 0 && html("p", { class: "muted" }, _parts("{loss} by subject: {parts}", { loss: titleTerm("loss"), parts: lost.map(([name, loss]) => `${_(name)} ${loss.toFixed(1)}`).join(" · ") })),
    !mistakes.length && html("p", { class: "muted" }, _("None in this game.")),
    shown.map((decision) => decisionLink(decision, `#${decision.number}`, placeOf(decision), html("small", {}, habitName(decision)))),
    shown.length < mistakes.length && html("button", { class: "more", onclick: () => drawMistakes(true) }, _("All {count} mistakes", { count: mistakes.length }))));
}

function drawHands() {
  const entry = (hand, index) => {
    const net = hand.scores_after ? hand.scores_after[review.seat] - hand.scores[review.seat] : 0;
    const slips = mistakes.filter((decision) => decision.hand === index).length;
    const own = steps.filter((step) => step.hand === index && step.type !== "end");
    return div("entry", html("a", { class: "where", href: own[0].address }, roundName(hand.round), slips > 0 && html("small", {}, mistakeCount(slips))),
      html("a", { class: "swap", href: own.at(-1).address }, hand.results.map((result) => resultLine(result, VIEW)).join("; ") || capital(_("no result in the record"))),
      html("b", { class: classes({ gain: net > 0, cost: net < 0 }) }, change(net)));
  };
  show("hand-list", div("list", html("h2", {}, capital(_("hands"))), review.hands.map(entry),
    html("a", { class: "entry", href: "#end" }, _("Standings"))));
}

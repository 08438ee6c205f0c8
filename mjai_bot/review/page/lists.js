// The lists that lead to moments of the game: a hand's decisions, the mistakes, and the hands.

const MISTAKES_LISTED = 10;

function handDecisionsView({ hand, event }) {
  const own = decisions.filter((decision) => decision.hand === hand), next = own.find((decision) => decision.event > event);
  if (!own.length) return html("p", { class: "muted empty" }, "You had no choice to make in this hand.");
  return div("list", html("h2", {}, "Your decisions in this hand"), own.map((decision) => {
    const offered = decision.table.offered && [" on ", tile(decision.table.offered.tile, "inline")];
    const link = decisionLink(decision, `#${decision.number}`, `Turn ${decision.turn}`, offered);
    link.classList.toggle("current", decision === next);
    return link;
  }));
}

function scrollToCurrent() {
  const entry = document.querySelector(".entry.current");
  if (entry) entry.parentNode.scrollTop = entry.offsetTop - entry.parentNode.clientHeight / 2;
}

function drawMistakes(all = false) {
  const listed = all ? mistakes : mistakes.slice(0, MISTAKES_LISTED);
  const lost = Object.entries(summary.subjects).filter(([, loss]) => loss >= 0.05).sort((a, b) => b[1] - a[1]);
  show("mistakes", div("list", html("h2", {}, "Mistakes, costliest first"),
    lost.length > 0 && html("p", { class: "muted" }, term("loss", "Loss"), " by subject: ", lost.map(([name, loss]) => `${name} ${loss.toFixed(1)}`).join(" · ")),
    !mistakes.length && html("p", { class: "muted" }, "None in this game."),
    listed.map((decision) => decisionLink(decision, `#${decision.number}`, placeOf(decision), html("small", {}, HABITS[decision.played.habit]))),
    listed.length < mistakes.length && html("button", { class: "more", onclick: () => drawMistakes(true) }, `All ${mistakes.length} mistakes`)));
}

function drawHands() {
  const entry = (hand, index) => {
    const net = hand.scores_after ? hand.scores_after[review.seat] - hand.scores[review.seat] : 0;
    const slips = mistakes.filter((decision) => decision.hand === index).length;
    const own = steps.filter((step) => step.hand === index && step.type !== "end");
    return div("entry", html("a", { class: "where", href: own[0].address }, hand.round, slips > 0 && html("small", {}, counted(slips, "mistake"))),
      html("a", { class: "swap", href: own.at(-1).address }, hand.results.map((result) => resultLine(result, VIEW)).join("; ") || "No result in the record"),
      html("b", { class: classes({ gain: net > 0, cost: net < 0 }) }, change(net)));
  };
  show("hand-list", div("list", html("h2", {}, "Hands"), review.hands.map(entry),
    html("a", { class: "entry", href: "#end" }, "Standings")));
}

// The game as one list of steps: those of each hand (mjai_bot.review.timeline), then the standings.

const { decisions, summary } = review;
const VIEW = { seat: review.seat, names: review.names, rules: review.rules, length: review.length };

function changedTable(table, changes) {
  const players = changes.players?.map((player, seat) => ({ ...table.players?.[seat], ...player }));
  return { ...table, ...changes, players: players || table.players };
}

function listSteps() {
  const decisionAt = new Map(decisions.map((decision) => [decision.event, decision]));
  const list = review.hands.flatMap((hand, index) => {
    let table = {};
    return hand.steps.map((step) => {
      table = changedTable(table, step.table);
      const decision = decisionAt.get(step.event);
      return { ...step, hand: index, table, decision, address: decision ? `#${decision.number}` : `#event-${step.event}` };
    });
  });
  return [...list, { ...list.at(-1), type: "end", decision: undefined, address: "#end" }];
}

const steps = listSteps();
const mistakes = decisions.filter(isMistake).sort((a, b) => b.played.loss - a.played.loss);

const STEP_WORDS = {
  draw: N_("{side}: draws {tile}"), discard: N_("{side}: discards {tile}"), riichi: N_("{side}: riichi on {tile}"), chi: N_("{side}: chi on {tile}"), pon: N_("{side}: pon on {tile}"),
  daiminkan: N_("{side}: open kan on {tile}"), kakan: N_("{side}: added kan of {tile}"), ankan: N_("{side}: closed kan of {tile}"),
};

// What happens in a step. Another seat's draw is named only if its hand is open.
function captionView({ type, seat, tile: name }, open) {
  if (type === "deal") return _("The deal");
  const side = seatLabel(seat, VIEW), hidden = type === "draw" && (name === "?" || !(seat === review.seat || open));
  return hidden ? _("{side}: draws", { side }) : _parts(STEP_WORDS[type], { side, tile: tile(name, "inline") });
}

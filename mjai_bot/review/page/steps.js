// The game as one list of steps: those of each hand (mjai_bot.review.timeline), then the standings.

const review = JSON.parse(byId("review").textContent);
const { decisions, summary } = review;
const VIEW = { seat: review.seat, names: review.names };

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

const CALL_WORDS = { chi: "chi on", pon: "pon on", daiminkan: "an open kan on", kakan: "an added kan of", ankan: "a closed kan of" };

// What happens in a step. Another seat's draw is named only if its hand is open.
function captionView({ type, seat, tile: name }, open) {
  if (type === "deal") return "The deal";
  const own = seat === review.seat, verb = (stem) => `${seatLabel(seat, VIEW)} ${stem}${own ? "" : "s"}`;
  if (type === "draw" && (name === "?" || !(own || open))) return verb("draw");
  const words = type === "riichi" ? `${verb("declare")} riichi on` : CALL_WORDS[type] ? `${verb("call")} ${CALL_WORDS[type]}` : verb(type);
  return [`${words} `, tile(name, "inline")];
}

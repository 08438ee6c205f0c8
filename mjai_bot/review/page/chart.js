// Expected final rank over the game. Each hand takes a place for its deal and one for each decision.

const MARGIN = { left: 30, right: 10, top: 8, bottom: 20 }, CHART_HEIGHT = 132;
let chartWidth = 0;

const decisionPlace = (decision) => decision.number + decision.hand;
const dealPlace = (hand) => hand + decisions.filter((decision) => decision.hand < hand).length;
const LAST_PLACE = decisions.length + review.hands.length;

// [place, rank] from the rank model at each deal, from the best move's value, and at the end.
function rankPoints(seat) {
  const points = review.hands.map((hand, index) => [dealPlace(index), hand.expected_ranks[seat]]);
  const priced = seat === review.seat ? decisions.filter((decision) => decision.expected_rank !== null) : [];
  points.push(...priced.map((decision) => [decisionPlace(decision), decision.expected_rank]));
  if (review.final) points.push([LAST_PLACE, review.final.ranks[seat]]);
  return points.sort((a, b) => a[0] - b[0]);
}

function rankAt(points, place) {
  return points.filter(([at]) => at <= place).pop()[1];
}

function handLabels(x, width) {
  let free = 0;
  return review.hands.map((hand, index) => {
    const left = x(dealPlace(index));
    const label = windLetter(hand.round[0]) + (roundOf(hand.round).round % 4 + 1);
    const fits = left >= free && left < width - 18 && !(index && review.hands[index - 1].round.split("-")[0] === hand.round.split("-")[0]);
    if (fits) free = left + 24;
    return [
      svg("line", { class: "grid", x1: left, x2: left, y1: MARGIN.top, y2: CHART_HEIGHT - MARGIN.bottom }),
      fits && svg("text", { x: left, y: CHART_HEIGHT - 5 }, label),
    ];
  });
}

function stepPlace(step) {
  if (step.type === "end") return LAST_PLACE;
  const newest = decisions.findLast((decision) => decision.hand === step.hand && decision.event <= step.event);
  return newest ? decisionPlace(newest) : dealPlace(step.hand);
}

function chart(step, width, jump) {
  const x = (place) => MARGIN.left + (width - MARGIN.left - MARGIN.right) * place / LAST_PLACE;
  const y = (rank) => MARGIN.top + (CHART_HEIGHT - MARGIN.top - MARGIN.bottom) * (rank - 1) / 3;
  const line = (seat) => svg("polyline", {
    class: seat === review.seat ? "own" : "other",
    points: rankPoints(seat).map(([place, rank]) => `${x(place)},${y(rank)}`).join(" "),
  }, svg("title", {}, review.names[seat]));
  const own = rankPoints(review.seat);
  const dot = (place, name, r) => svg("circle", { class: name, r, cx: x(place), cy: y(rankAt(own, place)) });
  const pick = (event) => {
    const at = event.clientX - event.currentTarget.getBoundingClientRect().left;
    const stops = steps.filter(({ decision, type }) => decision || type === "deal" || type === "end");
    const distances = stops.map((stop) => Math.abs(x(stepPlace(stop)) - at));
    jump(steps.indexOf(stops[distances.indexOf(Math.min(...distances))]));
  };
  const cursor = x(stepPlace(step));
  return svg("svg", { id: "chart", width, height: CHART_HEIGHT, onclick: pick, role: "img", "aria-label": _("Expected rank") },
    ORDINALS.map((label, index) => [
      svg("line", { class: "grid", x1: MARGIN.left, x2: width - MARGIN.right, y1: y(index + 1), y2: y(index + 1) }),
      svg("text", { x: 0, y: y(index + 1) + 4 }, label)]),
    handLabels(x, width), [1, 2, 3, 0].map((side) => line((review.seat + side) % 4)),
    svg("line", { class: "cursor", x1: cursor, x2: cursor, y1: 0, y2: CHART_HEIGHT - MARGIN.bottom + 4 }),
    mistakes.map((decision) => dot(decisionPlace(decision), "slip", 3.5)), dot(stepPlace(step), "cursor-ring", 6));
}

function drawOutlook(step, jump) {
  const chances = review.hands[step.hand].rank_chances[review.seat];
  const heading = div("heading", html("h2", {}, _("Expected rank")),
    span("muted", _("at this deal: {chances}", { chances: chances.map((chance, index) => `${ORDINALS[index]} ${percent(chance)}`).join(" · ") })));
  // Measuring lays the whole page out, which is too slow for every step.
  chartWidth ||= (show("outlook", heading), heading.clientWidth);
  show("outlook", heading, chart(step, chartWidth, jump),
    div("chances", span("chance", html("i", { class: "own" }), _("You")), span("chance", html("i", { class: "other" }), capital(_("others"))),
      span("chance", html("i", { class: "slip" }), _("Mistake"))));
}

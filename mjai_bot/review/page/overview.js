// Many games of one player (mjai_bot.review.overview), and the examples and the drill that it holds.

const { summary, games, examples } = review;
const MOST_BARS = 40, TREND_HEIGHT = 150;

const gameOf = (decision) => games.find((game) => game.number === decision.game);
const items = examples.map((decision) => {
  const { seat, names, rules, length, page } = gameOf(decision);
  return { seat, names, rules, length, decision, span: 3 * review.mistake_from, address: page && `${page}#${decision.number}` };
});

const drill = new Drill(items.filter(({ decision }) => isMistake(decision)));

const gameName = (number) => _("Game {number}", { number });
const rateText = (rate) => (rate === null ? "–" : `${(100 * rate).toFixed(1)}%`);
const cells = (tag, values) => values.map((value) => html(tag, {}, value));
const figuresTable = (titles, rows) =>
  html("table", { class: "figures" }, html("tr", {}, cells("th", titles.map(capital))), rows.map((row) => html("tr", {}, cells("td", row))));

// A bar for each game, or for each run of games if there are many, stacked by subject.
function trendChart(width) {
  const size = Math.ceil(games.length / MOST_BARS), left = 28, bottom = TREND_HEIGHT - 18;
  const runs = Array.from({ length: Math.ceil(games.length / size) }, (_, index) => games.slice(index * size, (index + 1) * size));
  const stacks = runs.map((run) => review.subjects.map(({ subject }) => run.reduce((sum, game) => sum + game.subjects[subject], 0) / run.length));
  const most = Math.max(...stacks.map((stack) => stack.reduce((a, b) => a + b)), review.mistake_from);
  const step = (width - left) / runs.length, y = (loss) => bottom - (bottom - 8) * loss / most;
  const bar = (stack, index) => {
    let below = 0;
    const [first, last] = [runs[index][0], runs[index].at(-1)];
    return svg("g", {}, svg("title", {}, size > 1 ? _("Games {first} to {last}", { first: first.number, last: last.number }) : first.source), stack.map((loss, subject) =>
      svg("rect", { class: `subject-${subject}`, x: left + (index + 0.12) * step, width: 0.76 * step, y: y(below += loss), height: bottom - y(loss) })));
  };
  return svg("svg", { id: "chart", width, height: TREND_HEIGHT, role: "img", "aria-label": capital(_("loss per game")) },
    [0, most / 2, most].map((loss) => [svg("line", { class: "grid", x1: left, x2: width, y1: y(loss), y2: y(loss) }),
      svg("text", { x: 0, y: y(loss) + 4 }, Number(loss.toPrecision(2)))]),
    stacks.map(bar), svg("text", { x: left, y: TREND_HEIGHT - 3 }, _("first game")),
    svg("text", { x: width, y: TREND_HEIGHT - 3, "text-anchor": "end" }, size > 1 ? _("last game ({count} to a bar)", { count: size }) : _("last game")));
}

function drawSubjects() {
  const trendView = (trend) => (trend ? [`${trend.earlier.toFixed(1)} → ${trend.later.toFixed(1)} `,
    html("small", { class: { better: "gain", worse: "cost" }[trend.direction] || "muted" }, _(trend.direction))] : "–");
  const row = (name, { loss_per_game: loss, trend }) => [name, html("b", {}, loss.toFixed(1)), trendView(trend)];
  const heading = html("h2", {}, _parts("{loss} per game, by subject", { loss: titleTerm("loss") }));
  const table = figuresTable([_("subject"), _("loss"), _("Earlier → later half")], [
    ...review.subjects.map((each, index) => row(span("chance", html("i", { class: `subject-${index}` }), capital(_(each.subject))), each)),
    row(capital(_("all")), summary)]);
  show("subjects", heading, table);
  show("subjects", heading, table, heading.clientWidth > 0 && trendChart(heading.clientWidth));
}

function drawRates() {
  show("rates", html("h2", {}, _("Your rates")),
    figuresTable([_("At the same decisions"), _("You"), _("Bot"), _("Times")], review.rates.map(({ name, you, bot, occasions }) =>
      [_(name), html("b", {}, rateText(you)), rateText(bot), span("muted", grouped(occasions))])),
    figuresTable([_("In these games"), _("You"), _("others"), _("hands")], review.outcomes.map(({ name, you, others, hands }) =>
      [_(name), html("b", {}, rateText(you)), rateText(others), span("muted", grouped(hands))])));
}

// Its figure is the sum of the moves under it. The worst are held whole, and the others lead to their games.
function habitView(habit, index) {
  const example = (place) => decisionLink(examples[place], `#example-${place + 1}`, placeOf(examples[place]), html("small", {}, gameName(examples[place].game)));
  const line = (move) => {
    const { page } = gameOf(move);
    return html(page ? "a" : "div", { class: "entry brief", href: page && `${page}#${move.number}` },
      span("where", `${gameName(move.game)} · ${placeOf(move)}`), span("badge", lossText(move.loss)));
  };
  const rest = habit.moves.slice(habit.examples.length), figures = { loss: habit.loss.toFixed(1), each: habit.loss_per_game.toFixed(1) };
  const more = html("details", { class: "rest", ontoggle: () => more.children.length === 1 && more.append(div("scrolls", rest.map(line))) },
    html("summary", {}, _("{count} more, which lose {loss}", { count: rest.length, loss: rest.reduce((sum, { loss }) => sum + loss, 0).toFixed(1) })));
  return html("details", { class: "habit", open: index < 2 ? "" : null },
    html("summary", {}, html("b", {}, _(habit.name)), " ",
      span("muted", _n("{loss} lost in {count} move, {each} a game", "{loss} lost in {count} moves, {each} a game", habit.moves.length, figures))),
    habit.examples.map(example), rest.length > 0 && more);
}

function drawHabits() {
  show("habits", html("h2", {}, _("Habits, costliest first")),
    review.habits.length ? review.habits.map(habitView) : html("p", { class: "muted" }, _("These games show no habit that costs anything.")));
}

function drawGames() {
  const name = ({ number, source, page, notices }) => [`${number}. `, page ? html("a", { href: page }, nameView(source)) : nameView(source),
    notices.map((notice) => html("small", { class: "muted" }, notice))];
  show("games", html("h2", {}, _("Games")),
    div("scrolls", figuresTable([_("Record"), _("Place"), _("rating"), _("loss")], games.map((game) =>
      [name(game), game.rank ? ORDINALS[game.rank - 1] : "–", game.rating === null ? "–" : Math.floor(game.rating), game.loss.toFixed(1)]))),
    review.skipped.length > 0 && html("details", { id: "skipped" }, html("summary", {}, _("{count} skipped", { count: review.skipped.length })),
      review.skipped.map((text) => html("p", { class: "muted" }, text))));
}

function drawExample(item) {
  const { decision } = item, { table, played } = decision;
  show("table", tableView(table, { ...item, round: decision.round, active: item.seat }));
  show("hand", handView(table, { flags: moveFlags(decision), offered: table.offered?.tile }));
  show("verdict", div("heading", html("h2", { id: "place" }, habitName(decision)), span("muted", `${gameName(decision.game)} · ${placeOf(decision)}`), judgement(decision)),
    sideBySide(decision, played), reasonsView(decision),
    div("choices onward", item.address && html("a", { class: "button", href: item.address }, _("See it in the game")), analysisLink(decision, item),
      html("a", { class: "button", href: "#overview" }, _("Back to the overview"))));
  show("candidates", candidatesView(decision, { yours: played.candidate, span: item.span }));
  show("risk", riskView(decision, item));
}

function openAddress(text) {
  const drilled = /^drill(-\d+|-end)?$/.test(text), item = items[/^example-(\d+)$/.exec(text)?.[1] - 1];
  if (!drilled && !item && text && text !== "overview") return _n("this page holds {count} example", "this page holds {count} examples", items.length);
  hideTip();
  byId("moment").hidden = !drilled && !item;
  byId("felt").hidden = false;
  document.body.classList.toggle("drilling", !byId("moment").hidden);
  return drilled ? drill.open(text, "#overview") : item ? drawExample(item) : drawSubjects();
}

function start() {
  const count = _n("{count} game", "{count} games", summary.games);
  drawFrame([ratingView(summary), count, _("{rate} agreement", { rate: rateText(summary.agreement) }), mistakeCount(summary.mistakes),
    _parts("{loss} {rank_points} lost a game", { loss: summary.loss_per_game.toFixed(1), rank_points: term("rank points") }),
    summary.mean_rank && _("mean rank {rank}", { rank: summary.mean_rank.toFixed(2) })], [count]);
  drawRates();
  drawHabits();
  drawGames();
  byId("drill").hidden = !drill.items.length;
  addEventListener("resize", drawSubjects);
  followAddresses(openAddress);
}

start();

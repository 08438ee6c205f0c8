// Many games of one player (mjai_bot.review.overview), and the examples and the drill that it holds.

const review = JSON.parse(byId("review").textContent);
const { summary, games, examples } = review;
const MOST_BARS = 40, TREND_HEIGHT = 150;

const gameOf = (decision) => games.find((game) => game.number === decision.game);
const drillItems = examples.map((decision) => {
  const { seat, names, page } = gameOf(decision);
  return { seat, names, decision, span: 3 * review.mistake_from, address: page && `${page}#${decision.number}` };
});

const rateText = (rate) => (rate === null ? "–" : `${(100 * rate).toFixed(1)}%`);
const cells = (tag, values) => values.map((value) => html(tag, {}, value));
const figuresTable = (titles, rows) =>
  html("table", { class: "figures" }, html("tr", {}, cells("th", titles)), rows.map((row) => html("tr", {}, cells("td", row))));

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
    return svg("g", {}, svg("title", {}, size > 1 ? `Games ${first.number} to ${last.number}` : first.source), stack.map((loss, subject) =>
      svg("rect", { class: `subject-${subject}`, x: left + (index + 0.12) * step, width: 0.76 * step, y: y(below += loss), height: bottom - y(loss) })));
  };
  return svg("svg", { id: "chart", width, height: TREND_HEIGHT, role: "img", "aria-label": "Loss per game, in the order of the games" },
    [0, most / 2, most].map((loss) => [svg("line", { class: "grid", x1: left, x2: width, y1: y(loss), y2: y(loss) }),
      svg("text", { x: 0, y: y(loss) + 4 }, Number(loss.toPrecision(2)))]),
    stacks.map(bar), svg("text", { x: left, y: TREND_HEIGHT - 3 }, "first game"),
    svg("text", { x: width, y: TREND_HEIGHT - 3, "text-anchor": "end" }, size > 1 ? `last game (${size} to a bar)` : "last game"));
}

function drawSubjects() {
  const trendView = (trend) => (trend ? [`${trend.earlier.toFixed(1)} → ${trend.later.toFixed(1)} `,
    html("small", { class: { better: "gain", worse: "cost" }[trend.direction] || "muted" }, trend.direction)] : "–");
  const row = (name, { loss_per_game: loss, trend }) => [name, html("b", {}, loss.toFixed(1)), trendView(trend)];
  const heading = html("h2", {}, term("loss", "Loss"), " per game, by subject");
  const table = figuresTable(["Subject", "Loss", "Earlier → later half"], [
    ...review.subjects.map((each, index) => row(span("chance", html("i", { class: `subject-${index}` }), capital(each.subject)), each)),
    row("All", summary)]);
  show("subjects", heading, table);
  show("subjects", heading, table, heading.clientWidth > 0 && trendChart(heading.clientWidth));
}

function drawRates() {
  show("rates", html("h2", {}, "Your rates"),
    figuresTable(["At the same decisions", "You", "Bot", "Times"], review.rates.map(({ name, you, bot, occasions }) =>
      [name, html("b", {}, rateText(you)), rateText(bot), span("muted", grouped(occasions))])),
    figuresTable(["In these games", "You", "Others", "Hands"], review.outcomes.map(({ name, you, others, hands }) =>
      [name, html("b", {}, rateText(you)), rateText(others), span("muted", grouped(hands))])));
}

function drawHabits() {
  const example = (place) => decisionLink(examples[place], `#example-${place + 1}`, placeOf(examples[place]), html("small", {}, `Game ${examples[place].game}`));
  show("habits", html("h2", {}, "Habits, costliest first"), !review.habits.length && html("p", { class: "muted" }, "No mistake in these games."),
    review.habits.map((habit, index) => html("details", { class: "habit", open: index < 2 ? "" : null },
      html("summary", {}, html("b", {}, habit.name), " ",
        span("muted", `${habit.subject} · ${habit.loss_per_game.toFixed(1)} a game · ${counted(habit.mistakes, "mistake")}`)),
      habit.examples.map(example))));
}

function drawGames() {
  const name = ({ number, source, page, notices }) => [`${number}. `, page ? html("a", { href: page }, nameView(source)) : nameView(source),
    notices.map((notice) => html("small", { class: "muted" }, notice))];
  show("games", html("h2", {}, "Games"),
    div("scrolls", figuresTable(["Record", "Place", "Mistakes", "Loss"], games.map((game) =>
      [name(game), game.rank ? ORDINALS[game.rank - 1] : "–", game.mistakes, game.loss.toFixed(1)]))),
    review.skipped.length > 0 && html("details", { id: "skipped" }, html("summary", {}, `${review.skipped.length} skipped`),
      review.skipped.map((text) => html("p", { class: "muted" }, text))));
}

function drawExample(item) {
  const { decision } = item, { table, played } = decision;
  show("table", tableView(table, { ...item, round: decision.round, active: item.seat }));
  show("hand", handView(table, { flags: moveFlags(decision), offered: table.offered?.tile }));
  show("verdict", div("heading", html("h2", { id: "place" }, HABITS[played.habit]), span("muted", `Game ${decision.game}, ${placeOf(decision)}`), judgement(decision)),
    sideBySide(decision, played), reasonsView(decision),
    div("choices onward", item.address && html("a", { class: "button", href: item.address }, "See it in the game"),
      html("a", { class: "button", href: "#overview" }, "Back to the overview")));
  show("candidates", candidatesView(decision, { yours: played.candidate, span: item.span }));
  show("risk", riskView(decision, item));
}

function openAddress(text) {
  const [, kind, number] = /^(drill|example)-(\d+)$/.exec(text) || [];
  if (kind ? !drillItems[number - 1] : text && text !== "overview") return `this page holds ${counted(examples.length, "example")}`;
  hideTip();
  byId("moment").hidden = !kind;
  document.body.classList.toggle("drilling", Boolean(kind));
  if (!kind) return drawSubjects();
  return kind === "drill" ? drawDrill(drillItems, number - 1, "#overview") : drawExample(drillItems[number - 1]);
}

function start() {
  startTheme();
  show("summary", `${counted(summary.games, "game")} · ${rateText(summary.agreement)} agreement · ${counted(summary.mistakes, "mistake")} · `,
    `${summary.loss_per_game.toFixed(1)} `, term("rank points"), " lost a game", summary.mean_rank && ` · mean place ${summary.mean_rank.toFixed(2)}`);
  drawRates();
  drawHabits();
  drawGames();
  byId("drill").hidden = !examples.length;
  byId("theme").addEventListener("click", switchTheme);
  addEventListener("resize", drawSubjects);
  followAddresses(openAddress);
}

start();

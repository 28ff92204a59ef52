// The result under the sliders' rule: a sentence, and the table.

const MOST_NAMES = 4;
const MOST_DIGITS = 9;
const homeRanked = standings(home);
const homePlaces = new Map(homeRanked.map(({ index, place }) => [index, place]));
const conjunction = new Intl.ListFormat("en-GB");

function nameList(entries) {
  return entries.length > MOST_NAMES ? `${entries.length} candidates` : conjunction.format(entries.map((e) => e.name));
}

function winnerText(ranked) {
  const first = ranked.filter((entry) => entry.place === 1);
  return `${nameList(first)} ${first.length > 1 ? "tie for first" : "wins"}`;
}

const seatedIn = (ranked) => ranked.filter((entry) => entry.lastPlace <= election.seats);

/** With many seats, only what differs from the start is named. */
function seatsText(ranked) {
  const seated = seatedIn(ranked);
  const open = election.seats - seated.length;
  if (open) {
    const level = ranked.filter((entry) => entry.place === seated.length + 1);
    return `${nameList(level)} tie for ${seated.length ? "the last" : "the"} ${open > 1 ? `${open} seats` : "seat"}`;
  }
  const before = new Set(seatedIn(homeRanked).map((entry) => entry.index));
  const newcomers = seated.filter((entry) => !before.has(entry.index));
  if (seated.length <= MOST_NAMES) return `${nameList(seated)} take the seats`;
  if (!newcomers.length) return `The ${isHome(state) ? "first" : "same"} ${seated.length} take the seats`;
  return `${nameList(newcomers)} ${newcomers.length > 1 ? "gain seats" : "gains a seat"}`;
}

function verdictFor(ranked) {
  const result = election.seats > 1 ? seatsText(ranked) : winnerText(ranked);
  const followed = ranked.find((entry) => entry.name === state.followed && entry.place > 1);
  if (!followed) return result;
  return `${result}, and ${followed.name} ${isTied(followed) ? "ties for" : "is"} ${ordinal(followed.place)}`;
}

/** The fewest decimals, from two, with which different totals look different. */
function digitsFor(entries) {
  const rounded = (entry, digits) => parse(decimal(entry.total, digits).text);
  const blurs = (digits) => (entry, k) =>
    k && entry.place !== entries[k - 1].place && !compare(rounded(entry, digits), rounded(entries[k - 1], digits));
  let digits = 2;
  while (digits < MOST_DIGITS && entries.some(blurs(digits))) digits++;
  return digits;
}

function standingRow(entry, digits, length) {
  const row = fromTemplate("standing");
  const gain = election.hasRule ? homePlaces.get(entry.index) - entry.place : 0;
  row.classList.toggle("in", entry.place <= election.seats);
  row.classList.toggle("followed", entry.name === state.followed);
  row.style.setProperty("--hue", entry.color);
  row.querySelector(".place").textContent = (isTied(entry) ? "=" : "") + entry.place;
  row.querySelector("bdi").textContent = entry.name;
  if (gain) {
    const move = row.querySelector(".move");
    Object.assign(move, { hidden: false, textContent: (gain > 0 ? "\u25b2" : "\u25bc") + Math.abs(gain) });
    move.title = `${gain > 0 ? "Up" : "Down"} from ${ordinal(homePlaces.get(entry.index))} under the rule used`;
  }
  const total = row.querySelector(".total");
  total.textContent = roundedText(entry.total, digits);
  total.title = exactText(fraction(entry.total.num, entry.total.den));
  row.querySelector(".bar").style.width = `${length / 10}%`;
  return row;
}

let standingsFolded = election.leaders < election.candidates.length;

function showStandings(ranked, whole = false) {
  const [most, least] = [ranked[0].total.num, ranked.at(-1).total.num];
  const floor = least < 0n ? least : 0n;
  const length = ({ total }) => Number((1000n * (total.num - floor)) / (most - floor || 1n));
  const isShown = (entry, k) => whole || !standingsFolded || k < election.leaders || entry.name === state.followed;
  const shown = ranked.filter(isShown);
  const digits = digitsFor(shown);
  byId("standings").replaceChildren(...shown.map((entry) => standingRow(entry, digits, length(entry))));
  byId("more-standings").hidden = !standingsFolded;
}

byId("try").classList.toggle("with-seats", election.seats > 1);
byId("more-standings").textContent = `Show all ${election.candidates.length.toLocaleString("en")}`;
byId("more-standings").addEventListener("click", () => {
  standingsFolded = false;
  showStandings(standings(state));
  byId("standings").focus({ preventScroll: true });
});

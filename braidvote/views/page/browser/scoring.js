// The election, and its result in a state: `points` for each place, and `weights` for each group of ballots.

const byId = (id) => document.getElementById(id);
const fromTemplate = (id) => byId(id).content.firstElementChild.cloneNode(true);
const election = JSON.parse(byId("election").textContent);

/** Without groups, all the ballots are one. */
const groups = election.groups.map(({ name, scale, steps }) => ({
  name,
  perVote: fraction(1n, BigInt(scale)),
  steps: steps.map((row) => row.map(([place, step]) => [place, BigInt(step)])),
}));
const equalWeights = groups.map(() => ONE);

/** The candidates from first to last. Those who tie get the first of the places that they share, up to `lastPlace`. */
function standings({ points, weights = equalWeights }) {
  const rule = overCommonDenominator(points);
  const worth = overCommonDenominator(groups.map(({ perVote }, g) => times(perVote, weights[g])));
  // A candidate's votes are held as the changes from place to place, and each change counts for all later places.
  const fromPlace = [...rule.whole];
  for (let k = fromPlace.length - 2; k >= 0; k--) fromPlace[k] += fromPlace[k + 1];
  const score = (row) => row.reduce((sum, [place, step]) => sum + step * fromPlace[place], 0n);
  const total = (index) => groups.reduce((sum, { steps }, g) => sum + worth.whole[g] * score(steps[index]), 0n);
  const den = rule.den * worth.den;
  const ranked = election.candidates
    .map((candidate, index) => ({ ...candidate, index, total: { num: total(index), den } }))
    .sort((a, b) => sign(b.total.num - a.total.num));
  const level = (j, k) => ranked[j].total.num === ranked[k]?.total.num;
  ranked.forEach((entry, k) => (entry.place = level(k, k - 1) ? ranked[k - 1].place : k + 1));
  for (let k = ranked.length - 1; k >= 0; k--) ranked[k].lastPlace = level(k, k + 1) ? ranked[k + 1].lastPlace : k + 1;
  return ranked;
}

const isTied = (entry) => entry.place < entry.lastPlace;

function gapsOf(points) {
  const { whole } = overCommonDenominator(points);
  return whole.slice(1).map((value, k) => whole[k] - value);
}

function inFamily(points) {
  const gaps = gapsOf(points);
  const meets = (limit) => limit.reduce((sum, [k, factor]) => sum + BigInt(factor) * gaps[k], 0n) >= 0n;
  return election.family.limits.every(meets) && election.family.positiveGaps.every((k) => gaps[k] > 0n);
}

function warningFor({ points, weights }) {
  if (weights.every((weight) => !weight.num)) return "No group counts, so everyone ties.";
  if (points.length > 1 && !gapsOf(points).some(Boolean)) return "All places score the same, so everyone ties.";
  return inFamily(points) ? "" : `This is not one of the ${election.family.name}.`;
}

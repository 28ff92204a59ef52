// One state, from which everything is shown. A saved copy runs this again, over what it showed before.

let state = opening;

/** `source` is the control that is being used, if its use goes on. */
function change(part, source = null) {
  state = { ...state, ...part };
  record(state, source);
  byId("bad-address").hidden = true;
  show(source);
}

function show(source = null) {
  const ranked = standings(state);
  const verdict = verdictFor(ranked);
  showSliders(source);
  showStandings(ranked);
  triangle?.show(ranked);
  forgetLink();
  byId("verdict").textContent = verdict;
  byId("warning").textContent = warningFor(state);
  for (const { link, points } of presets) link.setAttribute("aria-current", sameList(points, state.points));

  const weights = groupSliders.rows.map((_, g) => `${groups[g].name} \u00d7 ${exactText(state.weights[g])}`);
  const weighted = sameList(state.weights, equalWeights) ? "" : `${weights.join(", ")}, and `;
  const rule = `${weighted}the points ${pointsText(state.points)}`;
  byId("what-if").hidden = isHome(state);
  byId("what-if-rule").textContent = `What if: ${rule}`;
  byId("printed-rule").textContent = `With ${rule}.`;
  byId("what-if-verdict").textContent = verdict;
  document.title = isHome(state) ? election.title : `What if: ${verdict} \u00b7 ${election.title}`;
  document.body.dataset.state = writeState(state);
}

function followAddress() {
  const asked = addressedState();
  [state, lastGesture] = [asked ?? opening, null];
  byId("bad-address").hidden = Boolean(asked);
  show();
}

const stateOf = (link) => readState(link.getAttribute("href").slice(1));
const presets = [...document.querySelectorAll("#presets a")].map((link) => ({ link, ...stateOf(link) }));

document.addEventListener("click", (event) => {
  const link = event.target.closest("a.try");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if (link.closest("#presets")) return change({ points: stateOf(link).points });
  change(stateOf(link));
  byId("try").scrollIntoView();
  byId("verdict").focus({ preventScroll: true });
});
byId("reset").addEventListener("click", () => change(home));
addEventListener("popstate", followAddress);

document.body.classList.add("live");
followAddress();

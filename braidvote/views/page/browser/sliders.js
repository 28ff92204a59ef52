// The sliders and their boxes: one for each place, and one for each group of ballots.

const LONGEST_BESIDE = 9; // A box for more characters than this goes under its slider.
const LONGEST_EXACT = 26;
const FEWEST_SLIDERS = 4;
const MOST_SLIDERS_UNASKED = 12;

/** From `least` to half as much again as `top`, which is 100 to 1,000 steps of a power of ten. */
function scaleFor(least, top) {
  const span = compare(top, least) > 0 ? minus(top, least) : ONE;
  let step = ONE;
  while (toNumber(over(span, step)) >= 1000) step = times(step, fraction(10n));
  while (toNumber(over(span, step)) < 100) step = over(step, fraction(10n));
  return { least, step, notches: Math.ceil(1.5 * toNumber(over(span, step))) };
}

function boxText(value) {
  const text = exactText(value);
  return text.length > LONGEST_EXACT ? roundedText(value, 9) : text;
}

/**
 * Sliders for the list `state[key]`. `moved(before, k, value)` is that list after the k-th slider has moved, where
 * `before` is the list as it was when that slider was taken up. So a slider that comes back undoes all that it did.
 */
class Sliders {
  constructor(element, key, labels, { moved, range }) {
    Object.assign(this, { element, key, moved, range, held: null, width: 0 });
    this.rows = labels.map((label, k) => this.makeRow(label, k));
    element.replaceChildren(...this.rows.map(({ row }) => row));
  }

  makeRow({ short, full }, k) {
    const row = fromTemplate("slider");
    const [knob, box] = row.querySelectorAll("input");
    row.querySelector("bdi").textContent = short;
    for (const input of [knob, box]) input.setAttribute("aria-label", full);

    let dragged = false;
    knob.addEventListener("pointerdown", () => ([dragged, lastGesture] = [true, null]));
    knob.addEventListener("keydown", () => (dragged = false));
    knob.addEventListener("input", () => this.move(k, this.valueAt(k, Number(knob.value), dragged), knob));
    knob.addEventListener("change", () => {
      if (knob.value === knob.max) this.scale = scaleFor(...this.range(state[this.key]));
      change({}, knob);
    });
    box.addEventListener("input", () => {
      const value = parse(box.value);
      if (value && compare(value, this.scale.least) >= 0) return this.move(k, value, box);
      box.setAttribute("aria-invalid", "true");
      byId("warning").textContent = `Type ${exactText(this.scale.least)} or more, written like 3, 2.5 or 1/3.`;
    });
    box.addEventListener("blur", () => show(knob));
    return { row, knob, box };
  }

  /** A pointer cannot hit one notch in a thousand, so near where it began it gives the value that it began with. */
  valueAt(k, notch, dragged) {
    const began = this.before(k)[k];
    if (dragged && Math.abs(notch - this.notchOf(began)) <= this.scale.notches / 100) return began;
    return plus(this.scale.least, times(fraction(BigInt(notch)), this.scale.step));
  }

  notchOf(value) {
    return Math.round(toNumber(over(minus(value, this.scale.least), this.scale.step)));
  }

  before(k) {
    return this.held?.k === k ? this.held.values : state[this.key];
  }

  move(k, value, source) {
    this.held = { k, values: this.before(k) };
    change({ [this.key]: this.moved(this.held.values, k, value) }, source);
  }

  /** The control that is the `source` of a change stays as its user has it. */
  show(source) {
    const values = state[this.key];
    const isOurs = source instanceof Element && this.element.contains(source);
    const isSliding = isOurs && source.type === "range";
    if (!isOurs) [this.held, this.width] = [null, 0];
    if (!isSliding) this.scale = scaleFor(...this.range(values));
    this.rows.forEach(({ knob, box }, k) => {
      if (box !== source) box.value = boxText(values[k]);
      box.removeAttribute("aria-invalid");
      knob.max = this.scale.notches;
      knob.value = this.notchOf(values[k]);
      knob.setAttribute("aria-valuetext", box.value);
      // A saved copy keeps the attributes, and not the properties.
      for (const input of [knob, box]) input.defaultValue = input.value;
      this.width = Math.max(this.width, box.value.length, 5);
    });
    this.element.style.setProperty("--box", `${this.width}ch`);
    this.element.classList.toggle("stacked", this.width > LONGEST_BESIDE);
  }
}

// Where the unranked score nothing, the last of the points is theirs, and it has no slider.
const placeSliders = new Sliders(
  byId("sliders"),
  "points",
  Array.from({ length: election.sliders }, (_, k) => ({
    short: ordinal(k + 1),
    full: `Points for ${ordinal(k + 1)} place`,
  })),
  {
    // Other places give way, so that a lower place never scores more.
    moved: (before, place, value) =>
      before.map((old, k) => (k === place || compare(old, value) === Math.sign(k - place) ? value : old)),
    range: (points) => [[points.at(-1), home.points.at(-1)].find(({ num }) => num < 0n) ?? ZERO, points[0]],
  },
);

const groupSliders = new Sliders(
  byId("group-sliders"),
  "weights",
  groups.length > 1 ? groups.map(({ name }) => ({ short: name, full: `Weight of ${name}` })) : [],
  {
    moved: (before, group, value) => before.map((old, k) => (k === group ? value : old)),
    range: (weights) => [ZERO, weights.reduce((most, w) => (compare(w, most) > 0 ? w : most), fraction(2n))],
  },
);

let slidersShown = FEWEST_SLIDERS;

/** The places that score and one more. The number never falls, or the page would move under the pointer. */
function foldSliders() {
  const scoring = state.points.filter((value) => compare(value, state.points.at(-1))).length;
  slidersShown = Math.max(slidersShown, Math.min(scoring + 1, MOST_SLIDERS_UNASKED));
  if (slidersShown === election.sliders - 1) slidersShown++;
  placeSliders.rows.forEach(({ row }, k) => (row.hidden = k >= slidersShown));
  byId("more-sliders").hidden = slidersShown >= election.sliders;
}

function showGroupShares() {
  const sum = state.weights.reduce(plus);
  groupSliders.rows.forEach(({ row }, g) => {
    const share = sum.num ? roundedText(times(over(state.weights[g], sum), fraction(100n)), 1) : "0";
    row.querySelector("small").textContent = `${share}%`;
  });
}

function showSliders(source) {
  placeSliders.show(source);
  groupSliders.show(source);
  foldSliders();
  showGroupShares();
}

byId("groups").hidden = groups.length === 1;
byId("more-sliders").textContent = `Show all ${election.sliders.toLocaleString("en")} places`;
byId("more-sliders").addEventListener("click", () => {
  const firstNew = placeSliders.rows[slidersShown];
  slidersShown = election.sliders;
  foldSliders();
  firstNew.knob.focus();
});

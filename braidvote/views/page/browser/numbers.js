// Points and totals are fractions of BigInts. A Number only ever places something on the screen.

const abs = (x) => (x < 0n ? -x : x);
const sign = (x) => (x > 0n) - (x < 0n);

function gcd(a, b) {
  while (b) [a, b] = [b, a % b];
  return abs(a);
}

function fraction(num, den = 1n) {
  const divisor = gcd(num, den);
  return { num: num / divisor, den: den / divisor };
}

const [ZERO, ONE] = [fraction(0n), fraction(1n)];
const compare = (a, b) => sign(a.num * b.den - b.num * a.den);
const plus = (a, b) => fraction(a.num * b.den + b.num * a.den, a.den * b.den);
const minus = (a, b) => fraction(a.num * b.den - b.num * a.den, a.den * b.den);
const times = (a, b) => fraction(a.num * b.num, a.den * b.den);
/** For a positive divisor. */
const over = (a, b) => fraction(a.num * b.den, a.den * b.num);
const toNumber = ({ num, den }) => Number((num * 10n ** 12n) / den) / 1e12;
const sameList = (a, b) => a.every((value, k) => !compare(value, b[k]));

/** The fractions as whole multiples of 1/den. */
function overCommonDenominator(values) {
  const den = values.reduce((common, value) => (common / gcd(common, value.den)) * value.den, 1n);
  return { whole: values.map((value) => (value.num * den) / value.den), den };
}

/** The value of "3", "-2.5" or "1/3", or null for other text. */
function parse(text) {
  const match = /^(-?)(?=\.?\d)(\d*)(?:\.(\d*)|\s*\/\s*(0*[1-9]\d*))?$/.exec(text.trim());
  if (!match) return null;
  const [, negative, whole, decimals = "", den] = match;
  return fraction(BigInt(negative + whole + decimals), den ? BigInt(den) : 10n ** BigInt(decimals.length));
}

/** The nearest decimal with at most so many digits after the point, and whether it is the value itself. */
function decimal({ num, den }, digits, locale) {
  const unit = 10n ** BigInt(digits);
  const rounded = (2n * abs(num) * unit + den) / (2n * den);
  const whole = locale ? (rounded / unit).toLocaleString(locale) : String(rounded / unit);
  const exact = (num * unit) % den === 0n;
  const tail = String(rounded % unit).padStart(digits, "0");
  const text = `${num < 0n ? "-" : ""}${whole}.${exact ? tail.replace(/0+$/, "") : tail}`;
  return { text: text.replace(/\.$/, ""), exact };
}

function exactText(value) {
  const short = decimal(value, 6);
  return short.exact ? short.text : `${value.num}/${value.den}`;
}

function roundedText(value, digits) {
  const short = decimal(value, digits, "en");
  return (short.exact ? "" : "\u2248\u202f") + short.text.replace("-", "\u2212");
}

/** Each run of equal values, as its exact text and its length. Zeros at the end are left out. */
function runs(values) {
  const found = [];
  for (const text of values.map(exactText)) {
    if (found.at(-1)?.text === text) found.at(-1).length++;
    else found.push({ text, length: 1 });
  }
  return found.length > 1 && found.at(-1).text === "0" ? found.slice(0, -1) : found;
}

/** A rule for people, such as "7, 4, 1 (9 times)". Past `most` items it is cut short. */
function pointsText(points, most = Infinity) {
  const items = runs(points).flatMap(({ text, length }) =>
    length > 5 ? `${text} (${length} times)` : Array(length).fill(text),
  );
  if (items.length === 1 && points.length > 1) items.push("0");
  return (items.length > most ? [...items.slice(0, most), "\u2026"] : items).join(", ");
}

const ordinalKinds = new Intl.PluralRules("en", { type: "ordinal" });
const ordinal = (k) => k + { one: "st", two: "nd", few: "rd", other: "th" }[ordinalKinds.select(k)];

// Numbers as people read them, and round numbers for axes.

const numberFormat = (options) => new Intl.NumberFormat("en-US", options).format;
const fourDigits = numberFormat({ maximumSignificantDigits: 4 });
const whole = numberFormat({ maximumFractionDigits: 0 });
const compact = numberFormat({ notation: "compact", maximumSignificantDigits: 5 });
const percent = numberFormat({ style: "percent", maximumFractionDigits: 1 });
const finePercent = numberFormat({ style: "percent", maximumSignificantDigits: 5 });
const sixDigits = numberFormat({ maximumSignificantDigits: 6 });

function amount(value, quantity = {}) {
  const size = Math.abs(value);
  if (Number.isNaN(value) || value === undefined) return "–";
  if (quantity.flag) return value ? "yes" : "no";
  if (quantity.share) return percent(size < 5e-4 ? 0 : value);
  if (size < 1e-9) return "0";
  return (size >= 1e7 ? compact : size >= 1000 ? whole : fourDigits)(value);
}

/** The format of an axis whose numbers reach `size`. */
function tickFormat(size, share) {
  return share ? finePercent : size >= 1e5 ? compact : sixDigits;
}

/** At most about `count` round numbers from `low` to `high`, at least `least` apart. */
function ticks(low, high, count, least = 0) {
  const rough = Math.max((high - low) / count, least);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.999);
  const [first, last] = [Math.ceil(low / step - 1e-6), Math.floor(high / step + 1e-6)];
  return range(first, last + 1).map((at) => at * step);
}

/** The least and the greatest finite number in some arrays, with 0 between them. */
function extent(arrays) {
  let [low, high] = [0, 0];
  for (const values of arrays) {
    for (const value of values) {
      if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
    }
  }
  return high - low > 1e-9 ? [low, high] : [0, 1];
}

// The two rows of headings over the bars. They count in the finest unit for which the zoom leaves room.

const DAY = 86400000;
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

// All dates are in UTC, so that the reader's time zone moves nothing.
const origin = Date.parse(plan.origin);
const dateAt = (time) => new Date(origin + time * DAY);
const monthAt = (time) => MONTHS[dateAt(time).getUTCMonth()];
const yearAt = (time) => String(dateAt(time).getUTCFullYear());

/** Periods of equal length. Each has a start, and its wordings from the longest to the shortest. */
function evenPeriods(length, offset, wordings) {
  const periods = [];
  for (let number = Math.floor((plan.first - offset) / length); offset + number * length < plan.last; number++) {
    periods.push({ start: offset + number * length, wordings: wordings(offset + number * length) });
  }
  return periods;
}

function monthlyPeriods(months, wordings) {
  const date = dateAt(Math.floor(plan.first));
  const month = date.getUTCFullYear() * 12 + date.getUTCMonth();
  date.setUTCMonth(date.getUTCMonth() - (month % months), 1);
  const periods = [];
  for (; (date - origin) / DAY < plan.last; date.setUTCMonth(date.getUTCMonth() + months)) {
    periods.push({ start: (date - origin) / DAY, wordings: wordings((date - origin) / DAY) });
  }
  return periods;
}

/** The least of 1, 2, 5, 10, 20 and so on, or of their tenths, that is no less than `least`. */
function roundNumber(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((digit) => digit * power).find((number) => number >= least);
}

/** The upper and the lower periods. The lower ones have their words at the left, or else in the middle. */
function timescale(dayWidth) {
  const whole = (words) => [{ start: plan.first, wordings: [words] }];
  if (!plan.origin) {
    const number = (time) => [(time + plan.firstPeriod).toLocaleString("en", { maximumFractionDigits: 6 })];
    const areWhole = rows.every((row) => Number.isInteger(row.finish ?? 0));
    const least = (textWidth(number(plan.last)[0]) + (areWhole ? 14 : 32)) / dayWidth;
    const step = roundNumber(areWhole ? Math.max(least, 1) : least);
    return { upper: whole(plan.units), lower: evenPeriods(step, 0, number), atLeft: true };
  }
  const months = () => monthlyPeriods(1, (time) => [`${monthAt(time)} ${yearAt(time)}`, monthAt(time)]);
  const years = (step) => monthlyPeriods(12 * step, (time) => [yearAt(time)]);
  const dayOfMonth = (time) => [String(dateAt(time).getUTCDate())];
  if (dayWidth >= 17) return { upper: months(), lower: evenPeriods(1, 0, dayOfMonth) };
  if (dayWidth >= 3.3) {
    return { upper: months(), lower: evenPeriods(7, 1 - dateAt(0).getUTCDay(), dayOfMonth), atLeft: true };
  }
  if (dayWidth >= 0.9) return { upper: years(1), lower: monthlyPeriods(1, (time) => [monthAt(time)]) };
  if (dayWidth >= 0.25) {
    const quarter = (time) => [`Q${dateAt(time).getUTCMonth() / 3 + 1}`];
    return { upper: years(1), lower: monthlyPeriods(3, quarter) };
  }
  return { upper: whole("Years"), lower: years(roundNumber(Math.max(1, 40 / (365 * dayWidth)))) };
}

/** One row of headings. An upper heading keeps its words in view while a part of it is. */
function headingRow(periods, layout, className) {
  const edges = [...periods.map((period) => Math.max(period.start, plan.first)), plan.last];
  const row = html("div", `periods ${className}`);
  for (const [place, period] of periods.entries()) {
    const width = (edges[place + 1] - edges[place]) * layout.dayWidth;
    const fits = (words) => textWidth(words, className === "upper") * 0.85 + 5 <= width;
    const words = html("span", "", period.wordings.find(fits) ?? "");
    const cell = row.appendChild(html("div", "", words));
    Object.assign(cell.style, { left: `${layout.x(edges[place])}px`, width: `${width}px` });
    if (className === "upper") words.style.left = `${layout.tableWidth}px`;
  }
  return row;
}

function axis(layout, scale) {
  const element = html(
    "div",
    "axis",
    headingRow(scale.upper, layout, "upper"),
    headingRow(scale.lower, layout, scale.atLeft ? "lower" : "lower centred"),
  );
  element.style.width = `${layout.chartWidth}px`;
  element.setAttribute("aria-hidden", "true");
  return element;
}

// Draws the bars of some rows, the links between them and all that lies behind, as one SVG.

const HALF_BAR = 6;
const HALF_MARK = 7;
const SHORTEST_BAR = 2;
const STUB = 9;
const ARROWHEAD = 5;
const NARROWEST_DAY_OFF = 3.3;

const box = (className, left, right, y, height) => (
  svg("rect", { class: className, x: left, y, width: right - left, height })
);
const path = (className, d) => svg("path", { class: className, d });
const diamond = (className, x, y, size) => (
  path(className, `M${x - size} ${y}L${x} ${y - size}L${x + size} ${y}L${x} ${y + size}Z`)
);
const pointer = (x, tip) => path("deadline", `M${x} ${tip}l-5 -9h10Z`);

/** Stripes mark a critical bar where red cannot. They are a slanted, dashed line, as a pattern is slow to print. */
function stripes(left, right, y) {
  const d = `M${left + HALF_BAR} 0H${right - HALF_BAR}`;
  return svg("path", { class: "stripes", d, "stroke-width": 2 * HALF_BAR, transform: `translate(0 ${y}) skewX(-40)` });
}

/** Where a row's bar or mark lies, given the function that places a time. */
function berthOf(row, x, y) {
  const left = x(row.start);
  if (row.start === row.finish && row.kind !== "activity") {
    return { left: left - HALF_MARK, right: left + HALF_MARK, y, half: HALF_MARK, isMark: true };
  }
  return { left, right: Math.max(x(row.finish), left + SHORTEST_BAR), y, half: HALF_BAR };
}

/** All that stands in one row, around the height `y`. */
function marksOf(row, x, y) {
  const { left, right, isMark } = berthOf(row, x, y);
  const marks = [];
  if (row.baseline) {
    const [start, finish] = row.baseline.map(x);
    marks.push(start === finish
      ? diamond("baseline", start, y + HALF_BAR + 2, 4)
      : box("baseline", start, Math.max(finish, start + SHORTEST_BAR), y + HALF_BAR + 1, 3.5));
  }
  if (x(row.lateFinish) > right) marks.push(box("float", right, x(row.lateFinish), y + HALF_BAR - 1.5, 1.5));
  const paint = row.critical && row.kind !== "summary" ? "critical" : row.kind;
  const done = row.kind === "summary" ? "summary-done" : "done";
  if (isMark) {
    marks.push(diamond(`bar mark ${row.pause ? done : paint}`, x(row.start), y, HALF_MARK));
  } else {
    const [stops, resumes] = (row.pause ?? [row.start, row.start]).map((time) => (
      time >= row.finish ? right : x(time)
    ));
    const parts = [[done, left, stops], ["pause", stops, resumes], [paint, resumes, right]]
      .filter(([, from, to]) => to > from);
    const height = row.kind === "summary" ? HALF_BAR : 2 * HALF_BAR;
    marks.push(...parts.map(([name, from, to]) => box(`bar ${name}`, from, to, y - HALF_BAR, height)));
    if (paint === "critical" && right - resumes > 2 * HALF_BAR) marks.push(stripes(resumes, right, y));
    if (row.kind === "summary") {
      const foot = Math.min(5, (right - left) / 2);
      marks.push(path(parts[0][0], `M${left} ${y - 0.5}h${foot}l${-foot} ${HALF_BAR}Z`));
      marks.push(path(parts.at(-1)[0], `M${right} ${y - 0.5}h${-foot}l${foot} ${HALF_BAR}Z`));
    }
  }
  if (row.deadline !== undefined) marks.push(pointer(x(row.deadline), y + 1));
  return marks;
}

/** The corners of a link, which leaves and meets the ends that it ties. The sheet's take the same way. */
function wayBetween(before, after, type) {
  const down = Math.sign(after.y - before.y);
  const nearSide = after.y - down * after.half;
  if (type === "FS") {
    const middle = (after.left + after.right) / 2;
    const x = after.isMark ? middle : Math.min(middle, after.left + 4);
    if (x > before.right) return [[before.right, before.y], [x, before.y], [x, nearSide]];
    if (x >= Math.max(before.left, before.right - STUB)) return [[x, before.y + down * before.half], [x, nearSide]];
  }
  const endOf = (berth, side) => (side === "F" ? [berth.right, berth.right + STUB] : [berth.left, berth.left - STUB]);
  const [[start, out], [end, into]] = [endOf(before, type[0]), endOf(after, type[1])];
  const lane = nearSide - down * 5;
  const x = type === "FF" ? Math.max(out, into) : Math.min(out, into);
  const turns = type === "FS" || (type === "SF" && into > out)
    ? [[out, before.y], [out, lane], [into, lane], [into, after.y]]
    : [[x, before.y], [x, after.y]];
  return [[start, before.y], ...turns, [end, after.y]];
}

function arrow(className, way) {
  const [[fromX, fromY], [x, y]] = way.slice(-2);
  const [across, down] = [Math.sign(x - fromX) * ARROWHEAD, Math.sign(y - fromY) * ARROWHEAD];
  const [baseX, baseY] = [x - across, y - down];
  return svg(
    "g",
    { class: `link ${className}` },
    path("shaft", `M${[...way.slice(0, -1), [baseX, baseY]].join("L")}`),
    path("tip", `M${x} ${y}L${baseX + down * 0.65} ${baseY + across * 0.65}l${-down * 1.3} ${-across * 1.3}Z`),
  );
}

/** In a large plan, a link that only passes these rows is left out, as hundreds would hide the bars. */
function arrowsOf(layout, from, to, x) {
  const arrows = [];
  const traced = [];
  for (const link of links) {
    const isTraced = view.trace?.links.has(link);
    const ends = [layout.places.get(link.before), layout.places.get(link.after)];
    if (!(view.withLinks || isTraced) || ends.includes(undefined) || ends[0] === ends[1]) continue;
    const passes = Math.min(...ends) < to && Math.max(...ends) >= from;
    if (!(plan.hasAllLinks ? passes : ends.some((place) => from <= place && place < to))) continue;
    const [before, after] = ends.map((place) => berthOf(layout.rows[place], x, layout.middle(place)));
    const standing = isTraced ? "traced" : view.trace ? "faded" : "";
    const strength = link.critical ? "on-path" : link.driving ? "" : "slack";
    const look = `${strength} ${standing} ${link.hasMaximum ? "maximum" : ""}`;
    const drawn = arrow(look, wayBetween(before, after, link.type));
    (isTraced ? traced : arrows).push(drawn);
  }
  return [...arrows, ...traced];
}

const showsDaysOff = (layout) => layout.dayWidth >= NARROWEST_DAY_OFF && plan.daysOff.some((days) => days.length);

/** The days off of each row's calendar, and a line at the start of each period. */
function groundOf(layout, scale, from, to) {
  const { tops, dayWidth } = layout;
  const ground = [];
  for (let first = from, next = from; first < to && showsDaysOff(layout); first = next) {
    const { calendar } = layout.rows[first];
    while (next < to && layout.rows[next].calendar === calendar) next++;
    const shade = (day) => `M${layout.x(day)} ${tops[first]}h${dayWidth}V${tops[next]}h${-dayWidth}Z`;
    ground.push(path("day-off", plan.daysOff[calendar ?? 0].map(shade).join("")));
  }
  const starts = scale.lower.map((period) => period.start).filter((start) => start >= plan.first);
  ground.push(path("grid", starts.map((start) => `M${layout.x(start)} ${tops[from]}V${tops[to]}`).join("")));
  return ground;
}

function drawing(layout, scale, from, to) {
  const x = (time) => layout.x(time);
  const [top, height, width] = [layout.tops[from], layout.tops[to] - layout.tops[from], layout.chartWidth];
  const bars = layout.rows.slice(from, to).filter((row) => row.figures).map((row) => {
    const isFaded = view.trace && !view.trace.around.has(row);
    const marks = marksOf(row, x, layout.middle(layout.places.get(row)));
    return svg("g", { class: isFaded ? "faded" : "", "data-row": row.place }, ...marks);
  });
  const dates = [["deadline-line", plan.deadline], ["status-line", plan.status]]
    .filter(([, time]) => time !== null)
    .map(([name, time]) => path(name, `M${x(time)} ${top}v${height}`));
  const picture = svg(
    "svg",
    { class: "bars", width, height, viewBox: `0 ${top} ${width} ${height}`, "aria-hidden": true },
    ...groundOf(layout, scale, from, to),
    ...bars,
    ...arrowsOf(layout, from, to, x),
    ...dates,
  );
  picture.style.left = `${layout.tableWidth}px`;
  return picture;
}

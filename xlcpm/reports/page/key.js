// The key. It explains what this plan uses, with samples that are drawn as the chart's own bars are.

function keyOf(layout) {
  const any = (test) => rows.some(test);
  const anyOf = (kind) => any((row) => row.kind === kind);
  const sample = (more) => marksOf({ kind: "activity", start: 1, finish: 25, ...more }, (time) => time, 8);
  const upright = (className) => [path(className, "M13 0v16")];
  const level = (className) => [arrow(className, [[1, 8], [25, 8]])];
  const hasMarkAsBaseline = (row) => row.baseline && row.baseline[0] === row.baseline[1];
  const anyLink = (test) => view.withLinks && links.some(test);
  const entries = [
    [any((row) => row.critical), `Critical, marked ${plan.criticalMark}`, sample({ critical: true })],
    [any((row) => !row.critical), plan.hasLogic ? "Not critical" : "Activity", sample({})],
    [any((row) => row.lateFinish), "Float: room to slip", [box("float", 1, 25, 8, 1.5)]],
    [any((row) => row.pause), "Done", sample({ pause: [25, 25] })],
    [any((row) => row.pause?.[1] > row.pause?.[0]), "Begun, and waiting", sample({ pause: [1, 25] })],
    [anyOf("effort"), "Level of effort", sample({ kind: "effort" })],
    [anyOf("summary"), "Summary", sample({ kind: "summary" })],
    [any((row) => row.isGroup && row.pause), "Done of a summary", sample({ kind: "summary", pause: [25, 25] })],
    [anyOf("milestone"), "Milestone", sample({ kind: "milestone", start: 13, finish: 13 })],
    [any((row) => row.baseline), "Baseline", [box("baseline", 1, 25, 7, 3.5)]],
    [any(hasMarkAsBaseline), "Baseline of a milestone", [diamond("baseline", 13, 8, 4)]],
    [plan.status !== null, "Status date", upright("status-line")],
    [plan.deadline !== null, "Project deadline", upright("deadline-line")],
    [any((row) => row.deadline !== undefined), "Deadline", [pointer(13, 13)]],
    [anyLink((link) => link.critical), "Critical link", level("on-path")],
    [anyLink((link) => link.driving), plan.hasAllLinks ? "Driving link" : "Driving link (no others shown)", level("")],
    [anyLink((link) => !link.driving), "Other link", level("slack")],
    [anyLink((link) => link.hasMaximum), "Link with a maximum lag", level("maximum")],
    [showsDaysOff(layout), "Day off", [box("day-off", 6, 20, 0, 16)]],
    [view.trace, "Traced", [box("trace-sample", 1, 25, 1, 14)]],
  ];
  return html("ul", "key", ...entries.filter(([isUsed]) => isUsed).map(([, words, marks]) => (
    html("li", "", svg("svg", { width: 26, height: 16, "aria-hidden": true }, ...marks), words)
  )));
}

// Reads the loading branch of a pressure-settlement curve. Pressures are in kPa, lengths in mm.

// The curve as [pressure, settlement] points, from the origin.
// Rows that repeat a pressure are one step, which ends at the last of them.
// A fall within 1% of the pressure or 0.1 mm is gauge noise, as in ground/load-curve.clause.
fn curve_points(pressures, settlements) {
    let points = [[0.0, 0.0]];
    for i in 0..pressures.len() {
        let p = pressures[i];
        let s = settlements[i];
        let last = points[points.len() - 1];
        if below(1.01 * p, last[0]) {
            throw `加载段的压力回落 / the pressure falls while loading: ${last[0]} → ${p} kPa`;
        }
        if below(s + 0.1, last[1]) {
            throw `加载段的累计沉降减小 / the cumulative settlement falls while loading: ${last[1]} → ${s} mm`;
        }
        if at_most(p, last[0]) && points.len() > 1 {
            points.pop();
        }
        points.push([max(p, last[0]), max(s, last[1])]);
    }
    points
}

// Whether the slope grows by a factor of `times` in a step that sinks `least` or more.
fn has_plunge(pressures, settlements, times, least) {
    let points = curve_points(pressures, settlements);
    let rows = [];
    let found = false;
    let rate_before = 0.0;
    for i in 1..points.len() {
        let sunk = points[i][1] - points[i - 1][1];
        let rate = sunk / (points[i][0] - points[i - 1][0]);
        rows.push([points[i][0], points[i][1], sunk, rate]);
        if !found && i > 1 && at_least(rate, times * rate_before) && at_least(sunk, least) {
            found = true;
            show("出现陡降的压力", "Pressure at the plunge", points[i][0], "kPa");
        }
        rate_before = rate;
    }
    let columns = [
        ["压力", "Pressure", "kPa"],
        ["累计沉降", "Settlement", "mm"],
        ["本级沉降", "In this step", "mm"],
        ["单位压力的沉降", "Per unit pressure", "mm/kPa"],
    ];
    show_table("各级加载", "Loading steps", columns, rows);
    found
}

// The pressure at which the curve first reaches `target`, or its greatest if it never does.
fn pressure_at(pressures, settlements, target) {
    let points = curve_points(pressures, settlements);
    for i in 1..points.len() {
        let before = points[i - 1];
        let after = points[i];
        if at_least(after[1], target) {
            let columns = [["压力", "Pressure", "kPa"], ["累计沉降", "Settlement", "mm"]];
            show_table("内插所用的两点", "The two points interpolated", columns, [before, after]);
            return before[0] + (after[0] - before[0]) * (target - before[1]) / (after[1] - before[1]);
        }
    }
    let last = points[points.len() - 1];
    show("曲线未达到该沉降，不外推；末级沉降", "The curve stops short and is not extrapolated; last settlement", last[1], "mm");
    last[0]
}

// The settlement at a pressure that the curve reaches.
fn settlement_at(pressures, settlements, pressure) {
    let points = curve_points(pressures, settlements);
    for i in 1..points.len() {
        let before = points[i - 1];
        let after = points[i];
        if at_least(after[0], pressure) {
            return before[1] + (after[1] - before[1]) * (pressure - before[0]) / (after[0] - before[0]);
        }
    }
    throw `曲线未达到该压力 / the curve does not reach ${pressure} kPa`;
}

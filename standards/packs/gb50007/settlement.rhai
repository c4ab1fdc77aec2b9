// Depth times the mean stress coefficient, under the centre of an l by b rectangle, from the base down to z.
// The centre is the common corner of four quarter rectangles.
fn stress_area(width, length, z) {
    if z <= 0.0 { return 0.0; }
    let b = width / 2.0;
    let l = length / 2.0;
    let d = sqrt(l * l + b * b);
    let r = sqrt(l * l + b * b + z * z);
    let corner = z * atan(l * b / (z * r))
        + l * ln((r - b) * (d + b) / ((r + b) * (d - b)))
        + b * ln((r - l) * (d + l) / ((r + l) * (d - l)));
    4.0 * corner / (2.0 * PI())
}

// The layers down to `depth`, split at the foot of the treated ground, above which moduli are raised by `gain`.
fn sublayers(thicknesses, moduli, depth, treated, gain) {
    let parts = [];
    let top = 0.0;
    for i in 0..thicknesses.len() {
        if at_least(top, depth) { break; }
        let bottom = top + thicknesses[i];
        if above(bottom, depth) { bottom = depth; }
        if below(top, treated) && above(bottom, treated) {
            parts.push(#{ layer: i + 1, top: top, bottom: treated, modulus: gain * moduli[i] });
            top = treated;
        }
        let modulus = if below(top, treated) { gain * moduli[i] } else { moduli[i] };
        parts.push(#{ layer: i + 1, top: top, bottom: bottom, modulus: modulus });
        top = bottom;
    }
    parts
}

// A pressure in kPa times an area in m, over a modulus in MPa, is a settlement in mm.
fn settlement_sum(p_0, width, length, thicknesses, moduli, depth, slice, treated, gain) {
    let areas = 0.0;
    let compliance = 0.0;
    let in_slice = 0.0;
    let rows = [];
    for part in sublayers(thicknesses, moduli, depth, treated, gain) {
        let to_bottom = stress_area(width, length, part.bottom);
        let area = to_bottom - stress_area(width, length, part.top);
        areas += area;
        compliance += area / part.modulus;
        if part.bottom > depth - slice {
            let upper = if part.top > depth - slice { part.top } else { depth - slice };
            in_slice += (to_bottom - stress_area(width, length, upper)) / part.modulus;
        }
        rows.push([
            part.layer, part.bottom, to_bottom / part.bottom, area, part.modulus,
            p_0 * area / part.modulus, p_0 * compliance
        ]);
    }
    show_table("分层沉降", "Settlement by layer", [
        ["土层", "Layer", ""],
        ["层底深度 z", "Depth z", "m"],
        ["平均附加应力系数 ᾱ", "Mean stress coefficient ᾱ", ""],
        ["应力面积 A", "Stress area A", "m"],
        ["压缩模量", "Modulus", "MPa"],
        ["本层沉降", "Settlement", "mm"],
        ["累计沉降", "Running total", "mm"]
    ], rows);
    #{ s_prime: p_0 * compliance, E_s_mean: areas / compliance, last_slice: p_0 * in_slice }
}

// The sum of stress area over modulus, from the base down to z. Each part holds that sum down to its own top.
fn compliance_to(parts, width, length, z) {
    let i = parts.len() - 1;
    while i > 0 && parts[i].top > z { i -= 1; }
    parts[i].before + (stress_area(width, length, z) - parts[i].area_before) / parts[i].modulus
}

// Whether the slice just above z gives more than its share of the sum.
fn too_shallow(parts, width, length, slice, share, z) {
    let whole = compliance_to(parts, width, length, z);
    above(whole - compliance_to(parts, width, length, z - slice), share * whole)
}

// The depth below which no slice gives more than its share; the end of the list if even its last slice does.
fn last_large_slice(parts, width, length, slice, share) {
    let deep = parts[-1].bottom;
    for i in range(parts.len() - 1, -1, -1) {
        // Once a slice is wholly inside one part, its share only falls with depth.
        for shallow in [parts[i].bottom, min(parts[i].top + slice, parts[i].bottom)] {
            if too_shallow(parts, width, length, slice, share, shallow) {
                let upper = shallow;
                while deep - upper > 0.0001 {
                    let middle = (upper + deep) / 2.0;
                    if too_shallow(parts, width, length, slice, share, middle) { upper = middle; } else { deep = middle; }
                }
                return deep;
            }
            deep = shallow;
        }
    }
    deep
}

fn depth_of_sum(width, length, thicknesses, moduli, slice, share, treated, gain) {
    let listed = 0.0;
    for thickness in thicknesses { listed += thickness; }
    let parts = sublayers(thicknesses, moduli, listed, treated, gain);
    let compliance = 0.0;
    for i in 0..parts.len() {
        parts[i].before = compliance;
        parts[i].area_before = stress_area(width, length, parts[i].top);
        compliance += (stress_area(width, length, parts[i].bottom) - parts[i].area_before) / parts[i].modulus;
    }

    // At least one slice lies under the treated ground.
    let depth = min(max(last_large_slice(parts, width, length, slice, share), treated + slice), listed);
    show("满足末层要求的深度", "Depth at which the last slice is small enough", depth, "m");

    let modulus = 0.0;
    for part in parts {
        if below(part.top, depth) {
            modulus = part.modulus;
        } else if below(part.modulus, modulus) {
            depth = part.bottom;
            show("其下有较软土层，继续算至", "On through softer soil, to", depth, "m");
        }
    }
    depth
}

//! Seeded, invented records. Each is drawn in whole units of its last digit, so the true counts need no floats.

use std::fmt::Write;
use std::fs;
use std::ops::RangeInclusive;
use std::path::Path;

use fastrand::Rng;

pub const CHECKS: [&str; 7] = ["volume", "diameter", "length", "penetration", "offset", "top_level", "verticality"];
const HEADINGS: [&str; 9] = [
    "桩号",
    "成孔深度(m)",
    "桩长(m)",
    "桩径(mm)",
    "填料量(m³)",
    "一击贯入度(cm)",
    "桩位偏差(mm)",
    "桩顶标高(m)",
    "垂直度偏差(%)",
];
const DECIMALS: [usize; 8] = [2, 2, 0, 2, 1, 0, 3, 2];
const BLOWS_PER_PILE: usize = 50;

const ZONE: &str = r#"
[[zone]]
id = "a"
pile_type = "granular"
diameter = "550 mm"
length = "8 m"
spacing = "1.7 m"
layout = "triangle"
penetration = "8 cm"
top_level = "42.50 m"
f_ak = "110 kPa"
f_required = "170 kPa"
"#;

pub fn project(folder: &Path, top: &str, lists: &str) {
    fs::write(folder.join("project.toml"), format!("format = 1\nname = \"benchmark\"\n{top}{ZONE}{lists}\n")).unwrap();
}

/// A reading within `allowed`, ends included, but for three in a thousand just beyond its upper or lower end.
fn reading(random: &mut Rng, allowed: RangeInclusive<u64>, fails_high: bool, failed: &mut u64) -> u64 {
    if random.u32(0..1000) >= 3 {
        return random.u64(allowed);
    }
    *failed += 1;
    if fails_high { allowed.end() + random.u64(1..20) } else { allowed.start() - random.u64(1..20) }
}

/// Calls `row` with each pile's id and numbers, and gives how many fail each check.
fn piles(count: usize, mut row: impl FnMut(String, [f64; 8])) -> [u64; 7] {
    let (mut random, mut failed) = (Rng::with_seed(197), [0; 7]);
    for pile in 1..=count {
        let length = reading(&mut random, 800..=860, false, &mut failed[2]);
        // The section of a 550 mm pile is 0.237582944 m².
        let least = length * 237_582_944 / 1_000_000_000 + 1;
        let steps = [
            length + 40,
            length,
            reading(&mut random, 550..=600, pile % 2 == 0, &mut failed[1]),
            reading(&mut random, least..=least + 50, false, &mut failed[0]),
            reading(&mut random, 30..=80, true, &mut failed[3]),
            reading(&mut random, 0..=50, true, &mut failed[4]),
            reading(&mut random, 42_500..=42_550, pile % 2 == 0, &mut failed[5]),
            reading(&mut random, 5..=100, true, &mut failed[6]),
        ];
        row(
            format!("Z-{pile:06}"),
            std::array::from_fn(|column| steps[column] as f64 / 10f64.powi(DECIMALS[column] as i32)),
        );
    }
    failed
}

const STANDARD: &str = "standards = [\"tcecs-rcp\"]";

pub fn piles_csv(folder: &Path, count: usize) -> [u64; 7] {
    let mut text = HEADINGS.join(",");
    let failed = piles(count, |id, numbers| {
        write!(text, "\n{id}").unwrap();
        numbers.iter().zip(DECIMALS).for_each(|(number, decimals)| write!(text, ",{number:.decimals$}").unwrap());
    });
    fs::write(folder.join("piles.csv"), text).unwrap();
    project(folder, STANDARD, "pile = \"piles.csv\"");
    failed
}

pub fn piles_xlsx(folder: &Path, count: usize) -> [u64; 7] {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let (sheet, mut row) = (workbook.add_worksheet().write_row(0, 0, HEADINGS).unwrap(), 0);
    let failed = piles(count, |id, numbers| {
        row += 1;
        sheet.write(row, 0, id).unwrap().write_row(row, 1, numbers).unwrap();
    });
    workbook.save(folder.join("piles.xlsx")).unwrap();
    project(folder, STANDARD, "pile = \"piles.xlsx\"");
    failed
}

/// Blows below 3 m, where the drop is 6 m give or take 100 mm. Gives how many are outside that.
pub fn blows_csv(folder: &Path, count: usize) -> u64 {
    piles_csv(folder, count / BLOWS_PER_PILE);
    let (mut random, mut failed, mut text) = (Rng::with_seed(355), 0, "桩号,depth(m),drop(mm)".to_owned());
    for blow in 0..count {
        let (pile, depth) = (blow / BLOWS_PER_PILE + 1, 8.0 - (blow % BLOWS_PER_PILE) as f64 / 10.0);
        write!(text, "\nZ-{pile:06},{depth:.1},{}", reading(&mut random, 5900..=6100, blow % 2 == 0, &mut failed))
            .unwrap();
    }
    fs::write(folder.join("blows.csv"), text).unwrap();
    project(folder, STANDARD, "pile = \"piles.csv\"\nblow = \"blows.csv\"");
    failed
}

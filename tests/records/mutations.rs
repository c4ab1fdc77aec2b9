//! Samples of each format, damaged at random from a fixed seed. They may be refused, but no reader may panic.

use std::io::{Cursor, Read, Write};

use super::read;

const TEXTS: [&str; 7] = [
    "<Workbook><Styles><Style ss:ID='s'><Font ss:StrikeThrough='1'/></Style></Styles><Worksheet><Table><Column ss:Span='2' ss:Hidden='1'/>\
     <Row><Cell><Data>桩号</Data></Cell><Cell ss:MergeAcross='1'><Data>桩长(m)</Data></Cell></Row><Row ss:Index='3'><Cell ss:MergeDown='1'>\
     <Data>K1</Data></Cell><Cell ss:Index='2' ss:Formula='=1'><Data ss:Type='Number'>6.3</Data></Cell></Row></Table></Worksheet></Workbook>",
    "MIME-Version: 1.0\nContent-Type: multipart/related; boundary=b\n\n--b\nContent-Type: text/html\n\
     Content-Transfer-Encoding: quoted-printable\n\n<table><col span=3D2 hidden><tr><td rowspan=3D2>桩号<td colspan=3D2>桩长(m)<tr><td x:num=3D6>6</table>\n--b--",
    "桩号  施工日期   开始时间  结束时间  桩长(m)\nK1    4月14日    23:30     0:10      6.3\nK2               1:00                6.4\n",
    "钻孔编号：ZK1,孔口标高：43m\n层号,层厚(m),统计项目,Es(MPa)\n1,2,样本数,12\n,,平均值,5\nZK2\n1,3,平均值,6\n",
    "层号,层厚(m),,Es(MPa),位置\n,ZK1,ZK2,,\n1,2,3,5,东\n2,8,7,9,西\n",
    "级次,荷载(kPa),历时(min),表1读数(mm),表2读数(mm),组号\n0,0,0,9,8,1\n1,60,30,8,7,1\n,,60,7,6,2\n2,,,,,\n",
    "试验点号：S1,,试验点号：S2,\n荷载(kPa),沉降(mm),荷载(kPa),沉降(mm)\n5,1,5,2\n荷载(kPa),60,120\nS1沉降(mm),1,2\n",
];
const FILES: [&[u8]; 6] = [
    include_bytes!("fixtures/marks.xlsx"),
    include_bytes!("fixtures/marks.xlsb"),
    include_bytes!("fixtures/marks.ods"),
    include_bytes!("fixtures/marks.xls"),
    include_bytes!("fixtures/log.docx"),
    include_bytes!("fixtures/log.html"),
];
const LISTS: &str = "load_test = [{ id = \"S1\" }, { id = \"S2\" }]\npile = \"f\"\nlayer = \"f\"\nstep = \"f\"";
const PIECES: [&str; 12] = ["0", "4294967295", "99999999999", "-1", ",", "\n", "  ", "\"", "〃", "：", "(", "平均值"];

fn damage(bytes: &[u8], random: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..random.usize(1..4) {
        // Text is cut between its characters, and mostly at a digit, where a count or a place may be.
        let is_start = |at: &usize| bytes.get(*at).is_none_or(|byte| byte & 0xc0 != 0x80);
        let mut places = std::iter::repeat_with(|| random.usize(..=bytes.len())).filter(is_start);
        let (first, other) = (places.next().unwrap(), places.next().unwrap());
        let digit = (first..bytes.len()).find(|&at| bytes[at].is_ascii_digit()).unwrap_or(first);
        let end =
            (first + random.usize(1..30)..).find(|at| *at >= bytes.len() || is_start(at)).unwrap().min(bytes.len());
        match random.u8(..5) {
            0 => _ = bytes.drain(first..end),
            1 => _ = bytes.splice(other..other, bytes[first..end].to_vec()),
            2 => bytes
                .iter_mut()
                .skip(first)
                .take(random.usize(1..5))
                .for_each(|byte| *byte = [0, 1, 0x7f, 0xff][random.usize(..4)]),
            _ => _ = bytes.splice(digit..bytes.len().min(digit + 1), PIECES[random.usize(..PIECES.len())].bytes()),
        }
    }
    bytes
}

/// A zip with one of the parts that hold its cells damaged, and its checksums right.
fn damage_inside(zip: &[u8], random: &mut fastrand::Rng) -> Vec<u8> {
    let (mut archive, mut damaged) =
        (zip::ZipArchive::new(Cursor::new(zip)).unwrap(), zip::ZipWriter::new(Cursor::new(Vec::new())));
    let chosen = ["sheet1", "sheet1", "styles", "sharedStrings", "workbook."][random.usize(..5)];
    for index in 0..archive.len() {
        let (mut part, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
        let name = String::from_utf8_lossy(part.name_raw()).into_owned();
        part.read_to_end(&mut bytes).unwrap();
        let is_chosen = name.contains(chosen) || name == "content.xml" || name == "word/document.xml";
        damaged
            .start_file(
                name,
                zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored),
            )
            .unwrap();
        damaged.write_all(&if is_chosen { damage(&bytes, random) } else { bytes }).unwrap();
    }
    damaged.finish().unwrap().into_inner()
}

#[test]
fn no_damaged_file_makes_a_reader_panic() {
    let rounds = std::env::var("MUTATIONS").map_or(2, |rounds| rounds.parse().unwrap());
    for (seed, sample) in
        (0..rounds).flat_map(|seed| TEXTS.map(str::as_bytes).into_iter().chain(FILES).map(move |sample| (seed, sample)))
    {
        let mut random = fastrand::Rng::with_seed(seed);
        let bytes =
            if sample.starts_with(b"PK") { damage_inside(sample, &mut random) } else { damage(sample, &mut random) };
        let errors = read(LISTS, &bytes).0.err().map(|errors| errors.to_string()).unwrap_or_default();
        // A panic in a parser is caught and reported so. Only that of xls is another crate's.
        let is_xls = sample.starts_with(b"\xd0\xcf");
        assert!(is_xls || !errors.contains("(it is damaged)"), "seed {seed}: {}", String::from_utf8_lossy(&bytes));
    }
}

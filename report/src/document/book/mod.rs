//! The calculation book (计算书): the conclusion first, then what it rests on, with files and cells in an appendix.

mod calculations;
mod inputs;

use crate::document::forms::Papers;
use crate::document::{Block, Book, Document, Progress, RichText, Section, Span, row};
use crate::wording::{Words, say};

use calculations::Calculations;

/// How many unmet results of one check have their cells listed.
const TRACED: usize = 5;

pub(crate) fn book(document: &Document, progress: Progress) -> Book {
    let words = document.words;
    let [calculations, checklist] = Calculations::new(words).sections(progress);
    let standards = words.list(words.standards().into_iter().map(|pack| words.pack_code(pack)));
    let mut body = vec![
        conclusion(document),
        document
            .open_items()
            .holding(words.pick("尚缺的资料、签认和理由", "The data, sign-offs and reasons still wanted")),
        document.standards().holding(standards),
        inputs::inputs(words).holding(words.pick("设计参数与各项记录", "The design's figures, and the records")),
        calculations,
        checklist,
        document.acceptance().holding(words.pick("限值、实测值与合格率", "Limits, measurements and pass rates")),
        document.remedies().holding(words.pick("已更换或复测的记录", "Records that were replaced or measured again")),
        document.claims().holding(words.pick("他人所报的数值与本书的对照", "Where they agree, and where not")),
        document.plots(),
        document.crosschecks().holding(words.pick("所给数字之间的对照", "The given figures, held against one another")),
        document.taken_as_given().holding(words.pick("未经计算而采信的内容", "What was taken without calculation")),
    ];
    let mut appendices = vec![
        document.readings().holding(words.pick("原文有疑义处的处理", "How doubtful passages were taken")),
        sources(document),
    ];
    number(
        &mut body,
        words.pick("一 二 三 四 五 六 七 八 九 十 十一 十二", "I II III IV V VI VII VIII IX X XI XII"),
        |numeral| say!(words, "{numeral}、", "{numeral}. "),
    );
    number(&mut appendices, "A B", |letter| say!(words, "附录 {letter}\u{3000}", "Appendix {letter}. "));
    let (title, cover) = Papers::new(words).cover(&cover_facts(document));
    let sections = body.into_iter().chain(appendices).collect();
    Book { language: words.language, subject: words.outcome.project.name.clone(), title, cover, sections }
}

/// Drops the empty sections, and gives the others numbers that cannot be taken for a clause's.
fn number(sections: &mut Vec<Section>, numerals: &str, prefix: impl Fn(&str) -> String) {
    sections.retain(|section| !section.blocks.is_empty());
    for (section, numeral) in sections.iter_mut().zip(numerals.split(' ')) {
        section.title.insert_str(0, &prefix(numeral));
    }
}

/// What the cover says besides its declared fields.
fn cover_facts(document: &Document) -> [(&'static str, RichText); 2] {
    let (words, (status, word, _)) = (document.words, document.verdict());
    let standards = words.standards().into_iter().map(|pack| RichText::from(words.pack_name(pack)));
    [
        (words.pick("依据", "Standards"), RichText::joined(standards, Span::Break)),
        (words.pick("结论", "Verdict"), Span::Marked(status, word.into()).into()),
    ]
}

fn conclusion(document: &Document) -> Section {
    let words = document.words;
    let parts = [
        vec![document.verdict_text()],
        document.alarms(),
        document.particulars(),
        document.not_met(),
        document.questions(),
        document.reservations(),
    ];
    words.section("conclusion", "结论", "Conclusion", parts.into_iter().flatten()).holding(words.verdict().0)
}

/// Where the unmet results' figures were read.
fn cells_of_unmet(words: Words) -> Option<Block> {
    let mut inspector = words.outcome.inspector();
    let unmet = words.unmet(false).into_iter().chain(words.unmet(true));
    let rows = unmet.flat_map(|one| one.findings.into_iter().take(TRACED)).filter_map(|finding| {
        let cells = words.cells(finding, &inspector.trace(finding));
        (!cells.is_empty()).then(|| row![words.check_title(finding.check), words.subject(finding.subject), cells])
    });
    let headings = words.pick(
        ["未满足或有疑问的检查项", "对象", "数据所在的行或单元格"],
        ["Unmet or questioned", "Subject", "Lines or cells"],
    );
    Block::table(&headings, &[4, 2, 4], rows)
}

fn sources(document: &Document) -> Section {
    let words = document.words;
    let blocks = cells_of_unmet(words)
        .into_iter()
        .chain(document.column_hints())
        .chain(inputs::lines(words))
        .chain(document.files().blocks);
    let digest = words.pick("文件、行号与摘要", "Files, lines and digests");
    words.section("sources", "数据来源", "Sources", blocks).holding(digest)
}

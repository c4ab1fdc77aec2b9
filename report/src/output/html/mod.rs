//! The report as one web page that needs no network, and no script to be read.

mod blocks;
mod book;
mod index;
mod mathml;
mod parts;
mod results;
mod svg;

use base64::Engine;
use sha2::{Digest, Sha256};
use tiaowen_engine::{Status, Tally};
use tiaowen_lang::Language;

use crate::document::{Document, PROGRAM, Progress, Section, colours, sign};
use crate::output::markup::{Escaped, put};
use crate::wording::say;

pub(crate) use book::book;
pub use parts::Parts;

/// A page being written.
struct Html<'a> {
    language: Language,
    /// The checks that links can lead to.
    tallies: &'a [Tally],
    /// Whether a narrow cell of a table is being written, where a formula has less room.
    in_cell: bool,
    out: String,
}

pub(crate) fn page(document: &Document, progress: Progress) -> String {
    let words = document.words;
    let kept =
        |sections: Vec<Section>| Vec::from_iter(sections.into_iter().filter(|section| !section.blocks.is_empty()));
    let before = kept(vec![document.claims(), document.acceptance(), document.remedies(), document.plots()]);
    let after = kept(vec![
        document.other_values(),
        document.open_items(),
        document.crosschecks(),
        document.taken_as_given(),
        document.inputs(),
        document.standards(),
        document.files(),
    ]);
    let results = words.section("results", "逐条结果", "Results", []);
    let (script, name, verdict) =
        (with_line_feeds(include_str!("page.js")), &words.outcome.project.name, words.verdict().0);

    let mut html =
        Html { language: words.language, tallies: &words.outcome.tallies, in_cell: false, out: String::new() };
    html.head(&say!(words, "{verdict}：{name}", "{verdict}: {name}"), Some(&script));
    html.banner(document);
    let top = words.section("top", "结论", "Verdict", []);
    html.navigation([&top].into_iter().chain(&before).chain([&results]).chain(&after));
    put!(html.out, "<main>\n<section id=\"summary\">");
    [document.alarms(), document.not_met(), document.questions()].iter().for_each(|blocks| html.blocks(blocks));
    put!(html.out, "<h3>{}</h3>", words.pick("概况", "Particulars"));
    [document.particulars(), document.reservations()].iter().for_each(|blocks| html.blocks(blocks));
    put!(html.out, "</section>\n");
    before.iter().for_each(|section| html.section(section, |html| html.blocks(&section.blocks)));
    html.section(&results, |html| html.results(words, progress));
    after.iter().for_each(|section| html.section(section, |html| html.blocks(&section.blocks)));
    put!(html.out, "</main>\n<script type=\"module\">{script}</script>\n</body>\n</html>\n");
    html.out
}

/// A browser turns line ends into LF before it takes a digest, and a checkout may have CRLF.
fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n")
}

fn style() -> String {
    let mut style = with_line_feeds(include_str!("page.css"));
    for status in Status::ALL {
        let (ink, tint) = colours(status);
        put!(style, ".{} {{ --ink: #{ink:06x}; --tint: #{tint:06x}; }}\n", status.keyword());
    }
    style
}

impl Html<'_> {
    fn head(&mut self, title: &str, script: Option<&str>) {
        let allowed =
            |text: &str| format!("'sha256-{}'", base64::engine::general_purpose::STANDARD.encode(Sha256::digest(text)));
        let (style, language) = (style(), self.language.pick("zh-CN", "en"));
        let (styles, scripts) = (allowed(&style), script.map_or("'none'".to_owned(), allowed));
        put!(
            self.out,
            r#"<!DOCTYPE html>
<html lang="{language}">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src {styles}; script-src {scripts}; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="{PROGRAM}">
<title>{}</title>
<style>{style}</style>
</head>
<body>
"#,
            Escaped(title)
        );
    }

    fn banner(&mut self, document: &Document) {
        let (words, (status, word, sentence)) = (document.words, document.verdict());
        let (counts, kind) = (words.counts_of(false), words.pick("条文符合性检查报告", "Clause check report"));
        put!(self.out, "<header><p class=\"faint\">{kind}</p><h1>{}</h1>", Escaped(&words.outcome.project.name));
        put!(self.out, "<div class=\"verdict {}\"><p><strong>{} {word}</strong> ", status.keyword(), sign(status));
        put!(self.out, "{sentence}<small>{}</small></p><ul>", Escaped(&words.scope()));
        for status in Status::ALL.into_iter().filter(|&status| counts[status] > 0 && status != Status::NotApplicable) {
            let (keyword, count, label) = (status.keyword(), counts[status], status.label(words.language));
            put!(
                self.out,
                r##"<li><a class="{keyword}" href="#results" data-only="{keyword}"><b>{count}</b> {label}</a></li>"##
            );
        }
        let cross = words.counts_of(true);
        if let raised @ 1.. = cross.applicable() - cross[Status::Pass] {
            let label = words.pick("资料疑问", "cross-checks ask");
            put!(self.out, r##"<li><a class="unknown" href="#summary"><b>{raised}</b> {label}</a></li>"##);
        }
        put!(self.out, "</ul></div></header>\n");
    }

    fn navigation<'s>(&mut self, sections: impl Iterator<Item = &'s Section>) {
        put!(self.out, r#"<nav aria-label="{}">"#, self.language.pick("目录", "Contents"));
        sections.for_each(|section| put!(self.out, r##"<a href="#{}">{}</a> "##, section.id, Escaped(&section.title)));
        put!(self.out, "</nav>\n");
    }

    fn section(&mut self, section: &Section, fill: impl FnOnce(&mut Self)) {
        put!(self.out, "<section id=\"{}\"><h2>{}</h2>\n", section.id, Escaped(&section.title));
        fill(self);
        put!(self.out, "</section>\n");
    }
}

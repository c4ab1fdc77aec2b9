//! A rule book as one web page, with no script.

use super::Html;
use crate::document::Book;
use crate::output::markup::{Escaped, put};

pub(crate) fn book(book: &Book) -> String {
    let mut html = Html { language: book.language, tallies: &[], in_cell: false, out: String::new() };
    html.head(&format!("{} {}", book.subject, book.title), None);
    put!(
        html.out,
        "<header><p class=\"faint\">{}</p><h1>{}</h1></header>\n",
        Escaped(&book.title),
        Escaped(&book.subject)
    );
    html.navigation(book.sections.iter());
    put!(html.out, "<main class=\"book\">\n");
    html.blocks(&book.cover);
    book.sections.iter().for_each(|section| html.section(section, |html| html.blocks(&section.blocks)));
    put!(html.out, "</main>\n</body>\n</html>\n");
    html.out
}

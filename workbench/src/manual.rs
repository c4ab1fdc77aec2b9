//! The manuals, which are Markdown in `manual/`, as web pages.

use std::path::PathBuf;

use askama::Template;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, html};
use tiaowen_review::Errors;
use tiaowen_review::files::{Existing, write_whole};

use crate::embedded::{MANUAL, find};

#[derive(Clone, Copy)]
pub enum Manual {
    Checker,
    Maintainer,
}

#[derive(Template)]
#[template(path = "manual.html")]
struct Page<'p> {
    title: &'p str,
    chapters: Vec<&'p str>,
    /// With none, the page links to its style.
    style: Option<&'p str>,
    body: String,
}

impl Manual {
    pub(crate) fn named(name: &str) -> Option<Self> {
        [Self::Checker, Self::Maintainer].into_iter().find(|manual| manual.name() == name)
    }

    fn name(self) -> &'static str {
        match self {
            Self::Checker => "checker",
            Self::Maintainer => "maintainer",
        }
    }

    /// One file, with its style and its pictures in it.
    pub fn whole_page(self) -> String {
        self.page(true)
    }

    /// Writes it where the user's programs keep what they can make again, and opens it in the browser.
    pub fn show(self) -> Result<PathBuf, Errors> {
        let folder = dirs::cache_dir().map(|cache| cache.join("tiaowen"));
        let folder = folder.filter(|folder| std::fs::create_dir_all(folder).is_ok()).unwrap_or_else(std::env::temp_dir);
        let path = folder.join(format!("{}-manual.html", self.name()));
        write_whole(&path, self.whole_page().as_bytes(), Existing::Replace)?;
        // The caller says where it is, so the user can still open it by hand.
        _ = open::that_detached(&path);
        Ok(path)
    }

    /// The server's policy allows no style or picture inside a page, so there they stay apart.
    pub(crate) fn page(self, is_whole: bool) -> String {
        let markdown = text_of(&format!("{}.zh.md", self.name()));
        let (mut title, mut chapters, mut body) = ("", Vec::new(), String::new());
        let events = Parser::new_ext(markdown, Options::ENABLE_TABLES).into_offset_iter().map(|(mut event, range)| {
            let heading = || markdown[range.clone()].trim_start_matches('#').trim();
            match &mut event {
                Event::Start(Tag::Heading { level: HeadingLevel::H1, .. }) => title = heading(),
                Event::Start(Tag::Heading { level: HeadingLevel::H2, id, .. }) => {
                    chapters.push(heading());
                    *id = Some(format!("chapter-{}", chapters.len()).into());
                }
                Event::Start(Tag::Image { dest_url, .. }) if is_whole => {
                    let picture = STANDARD.encode(find(MANUAL, dest_url).unwrap_or_default());
                    *dest_url = format!("data:image/png;base64,{picture}").into();
                }
                // A block that is a whole file has its path after its language.
                Event::Start(Tag::CodeBlock(pulldown_cmark::CodeBlockKind::Fenced(info))) => {
                    if let Some((_, path)) = info.split_once(' ') {
                        return vec![
                            Event::Html("<p class=\"file\">".into()),
                            Event::Text(path.to_owned().into()),
                            Event::Html("</p>".into()),
                            event,
                        ];
                    }
                }
                _ => {}
            }
            vec![event]
        });
        html::push_html(&mut body, events.flatten());
        Page { title, chapters, style: is_whole.then(|| text_of("style.css")), body }.to_string()
    }
}

fn text_of(name: &str) -> &'static str {
    find(MANUAL, name).and_then(|bytes| str::from_utf8(bytes).ok()).unwrap_or_default()
}

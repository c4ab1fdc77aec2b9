//! The page itself, with its scripts and its style.

use askama::Template;
use axum::extract::Path;
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use tiaowen_lang::Language;

const FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/page.rs"));

#[derive(Template)]
#[template(path = "page.html")]
struct Page<'p> {
    language: &'p str,
    /// With none, the page says only that its address is wrong.
    token: Option<&'p str>,
    /// The project to show at once.
    first: Option<usize>,
}

pub fn shell(token: &str, first: Option<usize>, language: Language) -> Html<String> {
    Html(Page { language: language.pick("zh-CN", "en"), token: Some(token), first }.to_string())
}

pub fn refused() -> Response {
    (StatusCode::FORBIDDEN, Html(Page { language: "zh-CN", token: None, first: None }.to_string())).into_response()
}

pub async fn file(Path(name): Path<String>) -> Response {
    let medium = match name.rsplit('.').next() {
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "application/octet-stream",
    };
    match FILES.iter().find(|(own, _)| *own == name) {
        Some((_, bytes)) => ([(header::CONTENT_TYPE, medium)], *bytes).into_response(),
        None => StatusCode::NOT_FOUND.into_response(),
    }
}

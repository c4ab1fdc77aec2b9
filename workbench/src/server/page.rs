//! The page itself with its scripts and its style, and the manuals.

use askama::Template;
use axum::extract::Path;
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use tiaowen_lang::Language;

use crate::Manual;
use crate::embedded::{Folder, MANUAL, PAGE, find};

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
    file_in(PAGE, &name)
}

pub async fn manual(Path(name): Path<String>) -> Response {
    Manual::named(&name).map_or_else(|| file_in(MANUAL, &name), |manual| Html(manual.page(false)).into_response())
}

fn file_in(folder: Folder, name: &str) -> Response {
    let medium = match name.rsplit('.').next() {
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        Some("png") => "image/png",
        _ => "application/octet-stream",
    };
    match find(folder, name) {
        Some(bytes) => ([(header::CONTENT_TYPE, medium)], bytes).into_response(),
        None => StatusCode::NOT_FOUND.into_response(),
    }
}

//! HTTP: the routes, behind their guard. Every request's work is done off the thread that serves.

mod guard;
mod page;

use std::io;
use std::net::TcpListener;
use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, Path, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router, middleware};
use serde_json::json;
use tiaowen_lang::check::{STACK, with_stack};
use tiaowen_lang::{Language, text};
use tokio::sync::Notify;

pub use guard::Guard;

use crate::home::{Errand, Home};
use crate::project::Request;
use crate::refusal::{Answer, problems, refuse};
use crate::screens::{Paper, Screen};

/// The largest record file that can be dropped on the page, and the largest request of any other sort.
pub const UPLOAD_BYTES: usize = 100 << 20;
const REQUEST_BYTES: usize = 2 << 20;

type Shared = State<Arc<Home>>;

pub fn serve(
    listener: TcpListener,
    guard: Guard,
    home: Arc<Home>,
    first: Option<usize>,
    language: Language,
) -> io::Result<()> {
    let quit = Arc::new(Notify::new());
    let asked_to_quit = quit.clone();
    let api = Router::new()
        .route("/page/{*name}", get(page::file))
        .route("/manual/{*name}", get(page::manual))
        .route("/home", post(errand))
        .route("/pulse", post(async || Json(json!({}))))
        .route("/quit", post(async move || asked_to_quit.notify_one()))
        .route("/project/{project}/pulse", post(pulse))
        .route("/project/{project}/show", post(show))
        .route("/project/{project}/change", post(change))
        .route("/project/{project}/paper", post(paper))
        .route("/project/{project}/upload/{name}", post(upload).layer(DefaultBodyLimit::max(UPLOAD_BYTES)))
        .layer(DefaultBodyLimit::max(REQUEST_BYTES))
        .with_state(home);
    let shell = page::shell(&guard.token, first, language);
    let app = Router::new()
        .route("/", get(async move || shell))
        .nest(&format!("/{}", guard.token), api)
        .layer(middleware::from_fn_with_state(Arc::new(guard), guard::watch));

    listener.set_nonblocking(true)?;
    tokio::runtime::Builder::new_current_thread().enable_all().thread_stack_size(STACK).build()?.block_on(async {
        let listener = tokio::net::TcpListener::from_std(listener)?;
        axum::serve(listener, app).with_graceful_shutdown(async move { quit.notified().await }).await
    })
}

fn language(headers: &HeaderMap) -> Language {
    let is_chinese = headers.get(header::ACCEPT_LANGUAGE).is_some_and(|asked| asked.as_bytes().starts_with(b"zh"));
    if is_chinese { Language::Zh } else { Language::En }
}

async fn answer<T: IntoResponse>(work: impl FnOnce() -> Answer<T> + Send + 'static) -> Response {
    let done = tokio::task::spawn_blocking(|| with_stack(|| work().map(IntoResponse::into_response))).await;
    let panicked = |_| {
        Err(refuse(text!("程序内部出错，这一步没有完成", "the program went wrong, and this step was not completed")))
    };
    done.unwrap_or_else(panicked).unwrap_or_else(|errors| {
        (StatusCode::UNPROCESSABLE_ENTITY, Json(json!({ "problems": problems(&errors.0) }))).into_response()
    })
}

async fn errand(State(home): Shared, headers: HeaderMap, Json(errand): Json<Errand>) -> Response {
    answer(move || home.run(errand, language(&headers)).map(Json)).await
}

async fn pulse(State(home): Shared, Path(project): Path<usize>) -> Response {
    answer(move || Ok(Json(home.project(project)?.pulse()))).await
}

async fn show(State(home): Shared, Path(project): Path<usize>, headers: HeaderMap, screen: Json<Screen>) -> Response {
    answer(move || screen.0.show(&mut home.project(project)?.session(), language(&headers)).map(Json)).await
}

async fn change(State(home): Shared, Path(project): Path<usize>, headers: HeaderMap, asked: Json<Request>) -> Response {
    answer(move || {
        let project = home.project(project)?;
        let mut session = project.session();
        session.change(asked.0)?;
        Screen::State.show(&mut session, language(&headers)).map(Json)
    })
    .await
}

async fn paper(State(home): Shared, Path(project): Path<usize>, headers: HeaderMap, paper: Json<Paper>) -> Response {
    answer(move || paper.0.make(&mut home.project(project)?.session(), language(&headers))).await
}

async fn upload(State(home): Shared, Path((project, name)): Path<(usize, String)>, bytes: Bytes) -> Response {
    answer(move || home.project(project)?.session().keep_record_file(&name, &bytes).map(Json)).await
}

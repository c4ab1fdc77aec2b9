//! Lets in only the page that this run of the program opened.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::{HeaderName, HeaderValue, Method, header};
use axum::middleware::Next;
use axum::response::Response;
use tiaowen_lang::{Diagnostic, text};

use super::page;

/// The page loads its own files and talks to this server. It can do nothing else.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
    base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types report";

const HEADERS: [(&str, &str); 6] = [
    ("content-security-policy", POLICY),
    ("x-content-type-options", "nosniff"),
    // Addresses hold the token. `no-referrer` would also have browsers hide the page's own Origin.
    ("referrer-policy", "same-origin"),
    ("cache-control", "no-store"),
    ("cross-origin-resource-policy", "same-origin"),
    ("cross-origin-opener-policy", "same-origin"),
];

pub struct Guard {
    port: u16,
    /// It travels in addresses. A cookie would be sent to every other server on this machine too.
    pub(super) token: String,
}

impl Guard {
    pub fn new(port: u16) -> Result<Self, Diagnostic> {
        let mut bytes = [0_u8; 16];
        getrandom::fill(&mut bytes).map_err(|error| {
            Diagnostic::error("token", text!("无法取得随机数（{error}）", "no random number can be had ({error})"))
        })?;
        Ok(Self { port, token: format!("{:032x}", u128::from_le_bytes(bytes)) })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/?token={}", self.port, self.token)
    }

    fn admits(&self, request: &Request) -> bool {
        let said = |name| request.headers().get(name).map(|value| value.to_str().unwrap_or_default());
        let Some(host) = said(header::HOST).filter(|host| self.is_own(host)) else { return false };
        let is_from_page = match said(header::ORIGIN) {
            Some(origin) => origin.strip_prefix("http://") == Some(host),
            // A browser names the origin of every request that can change anything.
            None => [Method::GET, Method::HEAD].contains(request.method()),
        };
        let token = match request.uri().path() {
            "/" => request.uri().query().and_then(|query| query.split('&').find_map(|one| one.strip_prefix("token="))),
            path => path.split('/').nth(1),
        };
        is_from_page && token.is_some_and(|token| self.is_token(token))
    }

    /// Any other name for this machine could be one that another site has pointed here.
    fn is_own(&self, host: &str) -> bool {
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        ["127.0.0.1", "localhost"].contains(&name) && port == self.port.to_string()
    }

    /// Takes as long wherever the first wrong character is.
    fn is_token(&self, given: &str) -> bool {
        let differences = given.bytes().zip(self.token.bytes()).fold(0, |all, (given, own)| all | (given ^ own));
        given.len() == self.token.len() && differences == 0
    }
}

pub(super) async fn watch(State(guard): State<Arc<Guard>>, request: Request, next: Next) -> Response {
    let mut response = if guard.admits(&request) { next.run(request).await } else { page::refused() };
    for (name, value) in HEADERS {
        response.headers_mut().insert(HeaderName::from_static(name), HeaderValue::from_static(value));
    }
    response
}

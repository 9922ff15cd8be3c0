//! Refuses requests from other web sites.
//!
//! Any page in the user's browser can send requests to a port on this machine. Normally the
//! `Origin` header shows that it is foreign. A site that makes its own name resolve to this machine
//! (DNS rebinding) passes that test, so the `Host` header is checked too.

use axum::extract::{Request, State};
use axum::http::header::{
    CACHE_CONTROL, CONTENT_SECURITY_POLICY, HOST, ORIGIN, X_CONTENT_TYPE_OPTIONS,
};
use axum::http::{HeaderMap, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

/// Inline styles are allowed because the editor, the terminal and the blocks all generate them.
const POLICY: &str = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; \
    base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
const HTTP_PORT: u16 = 80;

pub(crate) async fn admit(State(port): State<u16>, request: Request, next: Next) -> Response {
    let response = if is_own(request.headers(), port) {
        next.run(request).await
    } else {
        let refusal =
            format!("This playground answers only its own page, at http://127.0.0.1:{port}/\n");
        (StatusCode::FORBIDDEN, refusal).into_response()
    };
    let headers = [
        (CONTENT_SECURITY_POLICY, POLICY),
        (X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (CACHE_CONTROL, "no-cache"),
    ];
    (headers, response).into_response()
}

fn is_own(headers: &HeaderMap, port: u16) -> bool {
    let hosts: Vec<_> = headers.get_all(HOST).iter().map(|host| host.to_str()).collect();
    let [Ok(host)] = hosts[..] else { return false };
    let name = host.strip_suffix(&format!(":{port}")).or((port == HTTP_PORT).then_some(host));
    let own_origin = format!("http://{host}");
    name.is_some_and(|name| name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost"))
        && headers.get_all(ORIGIN).iter().all(|origin| *origin == own_origin)
}

#[cfg(test)]
mod tests {
    use axum::http::HeaderValue;

    use super::*;

    fn admits(port: u16, hosts: &[&'static str], origins: &[&'static str]) -> bool {
        let named = |name, values: &[&'static str]| {
            let values = values.iter().map(|value| HeaderValue::from_static(value));
            std::iter::repeat(name).zip(values).collect::<Vec<_>>()
        };
        is_own(&[named(HOST, hosts), named(ORIGIN, origins)].concat().into_iter().collect(), port)
    }

    #[test]
    fn the_host_is_a_loopback_name_with_this_port() {
        assert!(admits(5262, &["127.0.0.1:5262"], &[]));
        assert!(admits(5262, &["LocalHost:5262"], &[]));
        assert!(admits(80, &["localhost"], &[]));
        for host in ["localhost", "localhost:80", "localhost:15262", "localhost.example:5262", ""] {
            assert!(!admits(5262, &[host], &[]), "{host}");
        }
        assert!(!admits(5262, &[], &[]));
        assert!(!admits(5262, &["localhost:5262", "site.example"], &[]));
    }

    #[test]
    fn an_origin_is_that_of_the_page_itself() {
        let own = "http://localhost:5262";
        assert!(admits(5262, &["localhost:5262"], &[own]));
        for origin in
            ["null", "http://localhost:3000", "https://localhost:5262", "http://site.example"]
        {
            assert!(!admits(5262, &["localhost:5262"], &[origin]), "{origin}");
            assert!(!admits(5262, &["localhost:5262"], &[own, origin]), "{origin}");
        }
    }
}

//! The routes, and what is refused before a grammar sees it.

use super::site::Site;
use crate::solve::{Fault, Limit};
use crate::web::{Request, Response, SCRIPT, document_parts};
use axum::http::{HeaderMap, StatusCode, Uri, header};
use axum::response::IntoResponse;
use std::net::{IpAddr, TcpListener};
use std::sync::Arc;

/// Only our own script runs. A grammar's `css_url` may point anywhere.
const POLICY: &str = "default-src 'none'; script-src 'self'; connect-src 'self'; style-src * 'unsafe-inline'; \
    img-src data:; form-action 'self'; base-uri 'none'";

/// Answers requests for good.
pub fn listen(listener: TcpListener, site: Arc<Site>) -> std::io::Result<()> {
    let is_loopback = listener.local_addr()?.ip().is_loopback();
    listener.set_nonblocking(true)?;
    let handle = move |uri: Uri, headers: HeaderMap| async move {
        let host = headers
            .get(header::HOST)
            .and_then(|host| host.to_str().ok());
        // A page from elsewhere could otherwise reach us by pointing its own name at this machine.
        let response = if is_loopback && !host.is_some_and(names_loopback) {
            Response::new(
                403,
                "text/plain",
                "This server answers only to localhost.\n".into(),
            )
        } else {
            let routed = tokio::task::spawn_blocking(move || route(&site, &uri)).await;
            routed.unwrap_or_else(|_| {
                Response::new(500, "text/plain", "The request failed.\n".into())
            })
        };
        let headers = [
            (header::CONTENT_TYPE, response.content_type),
            (header::CONTENT_SECURITY_POLICY, POLICY.into()),
            (header::X_CONTENT_TYPE_OPTIONS, "nosniff".into()),
            (header::CACHE_CONTROL, "no-store".into()),
        ];
        (
            StatusCode::from_u16(response.status).unwrap_or_default(),
            headers,
            response.body,
        )
            .into_response()
    };
    tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?
        .block_on(async {
            let router = axum::Router::new().fallback_service(axum::routing::get(handle));
            axum::serve(tokio::net::TcpListener::from_std(listener)?, router).await
        })
}

fn names_loopback(host: &str) -> bool {
    let name = host
        .rsplit_once(':')
        .filter(|(_, port)| port.parse::<u16>().is_ok())
        .map_or(host, |(name, _)| name);
    name.eq_ignore_ascii_case("localhost")
        || name
            .trim_matches(['[', ']'])
            .parse()
            .is_ok_and(|ip: IpAddr| ip.is_loopback())
}

fn route(site: &Site, uri: &Uri) -> Response {
    let query = uri.query().unwrap_or("");
    let shelved = |path: &str| site.shelved(path.strip_prefix("/shown/")?.parse().ok()?);
    match uri.path() {
        "/" => match site.limits().check(Limit::Request, query.len()) {
            Ok(()) => site
                .serve(query)
                .unwrap_or_else(|fault| refusal(503, query, fault)),
            Err(fault) => refusal(414, query, fault),
        },
        "/script.js" => Response::new(200, "text/javascript", SCRIPT.into()),
        "/version" => Response::new(200, "text/plain", site.version()),
        path if let Some(page) = shelved(path) => Response::new(200, "text/html", page),
        _ => refusal(404, query, Fault::plain("There is no such page.")),
    }
}

/// A refusal that no worker has had a hand in.
fn refusal(status: u16, query: &str, fault: Fault) -> Response {
    let problem = fault
        .recover()
        .unwrap_or_else(|_| crate::syntax::Diagnostic::plain("Stopped."));
    if Request::from_query(query).get("format") == Some("json") {
        return Response::new(
            status,
            "application/json",
            serde_json::json!({ "error": problem.message, "notes": problem.notes }).to_string(),
        );
    }
    let body = maud::html! { main { h1 { "The request failed" } pre.problem { (problem) } a href="/" { "Start page" } } };
    Response::new(
        status,
        "text/html",
        document_parts("The request failed").join(&body.0),
    )
}

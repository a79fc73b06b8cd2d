//! The editor's names for files.

use crate::session::absolute;
use lsp_types::Uri;
use percent_encoding::{
    AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, percent_encode, utf8_percent_encode,
};
use std::path::{Path, PathBuf};

/// Where a text that has no file appears to be.
const NO_FOLDER: &str = "/(unsaved)";

/// The path that a URI stands for.
pub fn path_of(uri: &Uri) -> PathBuf {
    let Some(rest) = uri.as_str().strip_prefix("file:") else {
        return Path::new(NO_FOLDER).join(uri.as_str().replace('/', "_"));
    };
    // Whatever host is named, the file is on this one.
    let path = match rest.strip_prefix("//") {
        Some(with_host) => &with_host[with_host.find('/').unwrap_or(0)..],
        None => rest,
    };
    let bytes = Vec::from_iter(percent_decode_str(path));
    #[cfg(unix)]
    let path: std::ffi::OsString = std::os::unix::ffi::OsStringExt::from_vec(bytes);
    #[cfg(not(unix))]
    let path = String::from_utf8_lossy(&bytes)
        .trim_start_matches('/')
        .to_string();
    absolute(Path::new(&path))
}

/// The URI of an absolute path.
pub fn uri_of(path: &Path) -> Option<Uri> {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
        .remove(b'/')
        .remove(b'.')
        .remove(b'-')
        .remove(b'_')
        .remove(b'~');
    #[cfg(not(unix))]
    let path = &PathBuf::from(format!(
        "/{}",
        path.to_string_lossy()
            .trim_start_matches(r"\\?\")
            .replace('\\', "/")
    ));
    let escaped = percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED);
    format!("file://{escaped}").parse().ok()
}

/// Escapes what some editors leave as it is in the URI of a message's document.
pub fn mend(parameters: &mut serde_json::Value) {
    const FORBIDDEN: &AsciiSet = &CONTROLS
        .add(b' ')
        .add(b'"')
        .add(b'<')
        .add(b'>')
        .add(b'[')
        .add(b']')
        .add(b'\\')
        .add(b'^')
        .add(b'`')
        .add(b'{')
        .add(b'|')
        .add(b'}');
    if let Some(serde_json::Value::String(uri)) = parameters.pointer_mut("/textDocument/uri") {
        *uri = utf8_percent_encode(uri, FORBIDDEN).to_string();
    }
}

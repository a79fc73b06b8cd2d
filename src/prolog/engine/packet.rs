//! What a parent and its engine's process agree on.
//!
//! A packet is a byte for its kind, a length of eight bytes, and that many bytes of UTF-8.
#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, reason = "only the program is ever the child")
)]

use std::io::Read;

/// The first argument of a child. The [`version`] follows, and on Unix the descriptors of its pipes.
pub const FLAG: &str = "--engine-process";

/// From the parent: the answer to a frame.
pub const MESSAGE: u8 = b'm';
/// Text for standard output.
pub const TEXT: u8 = b'o';
/// Text for standard error.
pub const ERROR_TEXT: u8 = b'e';
/// A frame of the bridge.
pub const FRAME: u8 = b'f';
/// The child's resident bytes, in digits.
pub const MEMORY: u8 = b'r';

/// The exit status of a child whose engine panicked.
pub const CRASHED: i32 = 70;
/// The exit status of a child whose engine panicked for lack of memory.
pub const OUT_OF_MEMORY: i32 = 71;

/// Tells builds apart whose engines could misunderstand each other.
pub fn version() -> String {
    let bridge = crc32fast::hash(super::scryer::BRIDGE.as_bytes());
    format!("{}-{bridge:08x}", env!("CARGO_PKG_VERSION"))
}

/// Appends a packet to `bytes`.
pub fn write(kind: u8, text: &str, bytes: &mut Vec<u8>) {
    bytes.push(kind);
    bytes.extend((text.len() as u64).to_le_bytes());
    bytes.extend(text.as_bytes());
}

/// The kind and the text of the next packet, or nothing if the other side has gone.
pub fn read(input: &mut impl Read) -> Option<(u8, String)> {
    let mut header = [0; 9];
    input.read_exact(&mut header).ok()?;
    let [kind, length @ ..] = header;
    let length = u64::from_le_bytes(length);
    let mut text = String::new();
    input.take(length).read_to_string(&mut text).ok()?;
    if text.len() as u64 != length {
        return None;
    }
    Some((kind, text))
}

/// Whether a read would not have to wait, after at most `patience`.
#[cfg(unix)]
pub fn is_readable(pipe: &std::io::PipeReader, patience: std::time::Duration) -> bool {
    let mut wanted = libc::pollfd {
        fd: std::os::fd::AsRawFd::as_raw_fd(pipe),
        events: libc::POLLIN,
        revents: 0,
    };
    // SAFETY: the pointer is to one `pollfd`, whose descriptor is open.
    let mut poll = |milliseconds| unsafe { libc::poll(&mut wanted, 1, milliseconds) } > 0;
    let started = std::time::Instant::now();
    while started.elapsed() < super::SPIN {
        if poll(0) {
            return true;
        }
        std::thread::yield_now();
    }
    poll(patience.as_millis() as libc::c_int)
}

/// A busy child reports its memory at every tick, so the parent's read does not wait long.
#[cfg(not(unix))]
pub fn is_readable(_: &std::io::PipeReader, _: std::time::Duration) -> bool {
    true
}

//! Running the program as a user would.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The program under test. `PETFSG_BIN` names another build of it.
pub fn program() -> PathBuf {
    std::env::var_os("PETFSG_BIN")
        .map_or_else(|| env!("CARGO_BIN_EXE_petfsg").into(), PathBuf::from)
}

/// Runs a shell command in `folder`, with the program on the path. Returns its status, and its
/// standard output and standard error as they came.
pub fn shell(folder: &Path, command: &str) -> (i32, String) {
    let path = format!(
        "{}:{}",
        program().parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &format!("exec 2>&1\n{command}")])
        .current_dir(folder)
        .stdin(Stdio::null());
    let output = shell
        .env("PATH", path)
        .env_remove("RUST_BACKTRACE")
        .output()
        .unwrap();
    (
        output.status.code().unwrap_or(-1),
        String::from_utf8_lossy(&output.stdout).into(),
    )
}

//! An engine in a child process, as its parent sees it.

use super::{Death, Output, TICK, packet};
use std::io::{BufReader, PipeReader, PipeWriter, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus};

/// Dropping this kills the child. Scryer does not buffer files, so what it wrote to them is there.
pub struct Process {
    child: Child,
    messages: PipeWriter,
    outputs: BufReader<PipeReader>,
    has_spoken: bool,
    pub resident_bytes: Option<usize>,
}

/// A command for a process that is to have an engine in it. Scryer's `shell/2` fails in silence
/// unless the environment names a shell, which that of a scheduler or a container may not.
pub fn engine_command(executable: &Path) -> Command {
    let mut command = Command::new(executable);
    if cfg!(unix) && std::env::var_os("SHELL").is_none() {
        command.env("SHELL", "/bin/sh");
    }
    command
}

impl Process {
    pub fn start(executable: &Path) -> std::io::Result<Process> {
        let (childs_input, messages) = std::io::pipe()?;
        let (outputs, childs_output) = std::io::pipe()?;
        let mut command = engine_command(executable);
        command.arg(packet::FLAG).arg(packet::version());
        connect(&mut command, childs_input, childs_output);
        let child = command.spawn().map_err(|error| {
            std::io::Error::new(error.kind(), format!("{}: {error}", executable.display()))
        })?;
        Ok(Process {
            child,
            messages,
            outputs: BufReader::with_capacity(1 << 16, outputs),
            has_spoken: false,
            resident_bytes: None,
        })
    }

    pub fn send(&mut self, message: &str) {
        let mut bytes = Vec::new();
        packet::write(packet::MESSAGE, message, &mut bytes);
        let _ = self.messages.write_all(&bytes);
    }

    pub fn receive(&mut self) -> Result<Option<Output>, Death> {
        if self.outputs.buffer().is_empty() && !packet::is_readable(self.outputs.get_ref(), TICK) {
            return Ok(None);
        }
        let Some((kind, text)) = packet::read(&mut self.outputs) else {
            return Err(self.death());
        };
        self.has_spoken = true;
        match kind {
            packet::TEXT => Ok(Some(Output::Text(text))),
            packet::ERROR_TEXT => Ok(Some(Output::ErrorText(text))),
            packet::FRAME => Ok(Some(Output::Frame(text))),
            packet::MEMORY => {
                self.resident_bytes = text.parse().ok();
                Ok(None)
            }
            _ => Err(Death::Stranger),
        }
    }

    fn death(&mut self) -> Death {
        // A process that is already ending keeps the status that it ends with.
        let _ = self.child.kill();
        let Ok(status) = self.child.wait() else {
            return Death::Crashed;
        };
        match status.code() {
            Some(packet::OUT_OF_MEMORY) => Death::OutOfMemory,
            Some(packet::CRASHED) => Death::Crashed,
            Some(_) if !self.has_spoken => Death::Stranger,
            _ => death_by_signal(status),
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Gives the child its pipes beside the standard streams, which a goal may open by name.
/// Ctrl-C at a terminal goes to both processes, and is for the parent to act on.
#[cfg(unix)]
fn connect(command: &mut Command, input: PipeReader, output: PipeWriter) {
    use std::os::fd::AsRawFd;
    use std::os::unix::process::CommandExt;
    command.arg0("petfsg");
    command.arg(input.as_raw_fd().to_string());
    command.arg(output.as_raw_fd().to_string());
    let prepare = move || {
        for descriptor in [input.as_raw_fd(), output.as_raw_fd()] {
            // SAFETY: the descriptor is open. Without flags it stays so across `exec`.
            if unsafe { libc::fcntl(descriptor, libc::F_SETFD, 0) } < 0 {
                return Err(std::io::Error::last_os_error());
            }
        }
        // SAFETY: no handler is installed.
        unsafe { libc::signal(libc::SIGINT, libc::SIG_IGN) };
        Ok(())
    };
    // SAFETY: `prepare` neither allocates nor locks.
    unsafe { command.pre_exec(prepare) };
}

/// Gives the child its pipes as standard streams. A new process group does not get Ctrl-C.
#[cfg(windows)]
fn connect(command: &mut Command, input: PipeReader, output: PipeWriter) {
    use std::os::windows::process::CommandExt;
    const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
    command.stdin(input).stdout(output);
    command.creation_flags(CREATE_NEW_PROCESS_GROUP);
}

#[cfg(unix)]
fn death_by_signal(status: ExitStatus) -> Death {
    match std::os::unix::process::ExitStatusExt::signal(&status) {
        // Rust aborts when an allocation fails or the stack is full.
        Some(libc::SIGABRT) => Death::OutOfMemory,
        Some(libc::SIGKILL | libc::SIGTERM) => Death::Killed,
        _ => Death::Crashed,
    }
}

#[cfg(not(unix))]
fn death_by_signal(_: ExitStatus) -> Death {
    Death::Crashed
}

/// The running program, by a name under which it can be started again.
#[cfg(feature = "server")]
pub fn own_executable() -> std::path::PathBuf {
    // On Linux this name holds even after the program's file has been replaced or deleted.
    let lasting = Path::new("/proc/self/exe");
    if lasting.exists() {
        return lasting.into();
    }
    std::env::current_exe().unwrap_or_else(|_| "petfsg".into())
}

//! Has Linux refuse this process every system call but those that compute and read.
//!
//! A call that is not on the list is not made. It raises `SIGSYS` instead, whose handler notes what
//! was wanted and lets the call fail, so that the goal behind it can be named.

use libc::{c_int, c_long};
use seccompiler::SeccompCmpArgLen::{Dword, Qword};
use seccompiler::SeccompCmpOp::{Eq, MaskedEq};
use seccompiler::{BpfProgram, SeccompAction, SeccompCondition, SeccompFilter, SeccompRule};
use std::collections::BTreeMap;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicI64, AtomicU8};

/// The calls that are allowed with any arguments. Nothing can be opened to write to.
#[rustfmt::skip]
const ALLOWED: &[c_long] = {
    use libc::*;
    &[
        // Descriptors that are open, and the names of files
        SYS_read, SYS_readv, SYS_pread64, SYS_write, SYS_writev, SYS_lseek, SYS_close, SYS_fcntl, SYS_dup,
        SYS_pipe2, SYS_ppoll, SYS_fstat, SYS_newfstatat, SYS_statx, SYS_readlinkat, SYS_getdents64,
        SYS_faccessat, SYS_faccessat2, SYS_getcwd, SYS_chdir,
        // Memory
        SYS_brk, SYS_mmap, SYS_munmap, SYS_mremap, SYS_mprotect, SYS_madvise,
        // Threads, and Scryer's event loop
        SYS_futex, SYS_sched_yield, SYS_sched_getaffinity, SYS_set_robust_list, SYS_rseq, SYS_rt_sigaction,
        SYS_rt_sigreturn, SYS_sigaltstack, SYS_restart_syscall, SYS_exit, SYS_exit_group, SYS_epoll_create1,
        SYS_epoll_ctl, SYS_epoll_pwait, SYS_eventfd2,
        // Clocks and facts
        SYS_clock_gettime, SYS_clock_nanosleep, SYS_nanosleep, SYS_gettimeofday, SYS_getrusage, SYS_getrandom,
        SYS_getpid, SYS_getppid, SYS_gettid, SYS_getuid, SYS_geteuid, SYS_uname, SYS_sysinfo,
    ]
};

/// The calls that newer processors no longer have.
#[cfg(target_arch = "x86_64")]
#[rustfmt::skip]
const ALLOWED_OLD: &[c_long] = {
    use libc::*;
    &[SYS_stat, SYS_lstat, SYS_readlink, SYS_access, SYS_poll, SYS_epoll_wait]
};
#[cfg(not(target_arch = "x86_64"))]
const ALLOWED_OLD: &[c_long] = &[];

const NOTHING: i64 = -1;
/// The latest call that was refused, and the start of its path, ended by a zero.
static REFUSED: AtomicI64 = AtomicI64::new(NOTHING);
static PATH: [AtomicU8; 512] = [const { AtomicU8::new(0) }; 512];

/// What a call is for, and which of its arguments is a path. This only words the message.
fn purpose(call: c_long) -> Option<(&'static str, Option<usize>)> {
    Some(match call {
        libc::SYS_openat => ("write to", Some(1)),
        libc::SYS_unlinkat => ("delete", Some(1)),
        libc::SYS_mkdirat => ("make the folder", Some(1)),
        libc::SYS_renameat2 => ("rename", Some(1)),
        libc::SYS_clone | libc::SYS_execve => ("start a program", None),
        libc::SYS_socket | libc::SYS_socketpair => ("open a connection", None),
        libc::SYS_kill => ("send a signal", None),
        #[cfg(target_arch = "x86_64")]
        libc::SYS_open => ("write to", Some(0)),
        #[cfg(target_arch = "x86_64")]
        libc::SYS_unlink | libc::SYS_rmdir => ("delete", Some(0)),
        #[cfg(target_arch = "x86_64")]
        libc::SYS_mkdir => ("make the folder", Some(0)),
        #[cfg(target_arch = "x86_64")]
        libc::SYS_rename => ("rename", Some(0)),
        _ => return None,
    })
}

/// Confines this process for good; false if the system cannot. No other thread may be starting
/// meanwhile: it has its signals blocked, and its first refusal would end the process.
pub fn confine() -> bool {
    let Ok(program) = filter() else {
        return false;
    };
    // SAFETY: the structures are initialised, and the handler only touches atomics and its context.
    let is_prepared = unsafe {
        // A crash would otherwise leave a core file.
        let no_core: libc::rlimit = std::mem::zeroed();
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = on_refusal as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO;
        libc::setrlimit(libc::RLIMIT_CORE, &no_core) == 0
            && libc::sigaction(libc::SIGSYS, &action, std::ptr::null_mut()) == 0
    };
    is_prepared && seccompiler::apply_filter_all_threads(&program).is_ok()
}

fn filter() -> Result<BpfProgram, seccompiler::BackendError> {
    const WRITING: u64 = (libc::O_ACCMODE | libc::O_CREAT | libc::O_TRUNC) as u64;
    const THREAD: u64 = libc::CLONE_THREAD as u64;
    // Each call is allowed if this argument compares so with this value.
    let conditional = [
        (libc::SYS_openat, 2, Dword, MaskedEq(WRITING), 0),
        #[cfg(target_arch = "x86_64")]
        (libc::SYS_open, 1, Dword, MaskedEq(WRITING), 0),
        (libc::SYS_clone, 0, Dword, MaskedEq(THREAD), THREAD),
        (libc::SYS_prctl, 0, Dword, Eq, libc::PR_SET_NAME as u64),
        (libc::SYS_prlimit64, 2, Qword, Eq, 0),
        (libc::SYS_tgkill, 0, Dword, Eq, std::process::id().into()),
    ];
    let mut rules = BTreeMap::new();
    for call in ALLOWED.iter().chain(ALLOWED_OLD) {
        rules.insert(*call, Vec::new());
    }
    for (call, argument, width, comparison, value) in conditional {
        let condition = SeccompCondition::new(argument, width, comparison, value)?;
        rules.insert(call, vec![SeccompRule::new(vec![condition])?]);
    }
    let processor = std::env::consts::ARCH.try_into()?;
    SeccompFilter::new(rules, SeccompAction::Trap, SeccompAction::Allow, processor)?.try_into()
}

extern "C" fn on_refusal(_: c_int, _: *mut libc::siginfo_t, context: *mut libc::c_void) {
    // SAFETY: the kernel passes the context of the thread that made the call.
    let machine = unsafe { &mut (*context.cast::<libc::ucontext_t>()).uc_mcontext };
    #[cfg(target_arch = "x86_64")]
    {
        let [call, first, second] = [libc::REG_RAX, libc::REG_RDI, libc::REG_RSI]
            .map(|register| machine.gregs[register as usize]);
        let result = answer(call, [first as usize, second as usize]);
        machine.gregs[libc::REG_RAX as usize] = result.into();
    }
    #[cfg(target_arch = "aarch64")]
    {
        let arguments = [machine.regs[0] as usize, machine.regs[1] as usize];
        machine.regs[0] = i64::from(answer(machine.regs[8] as c_long, arguments)) as u64;
    }
}

/// What a call that was not made returns.
fn answer(call: c_long, arguments: [usize; 2]) -> c_int {
    match call {
        // The C library blocks all signals before it starts a program. A refusal would then be fatal.
        libc::SYS_rt_sigprocmask => 0,
        // The filter cannot see its flags. The C library falls back on `clone`.
        libc::SYS_clone3 => -libc::ENOSYS,
        libc::SYS_ioctl => -libc::ENOTTY,
        _ => {
            let place = purpose(call).and_then(|(_, place)| place);
            note_path(place.map_or(0, |place| arguments[place]) as *const u8);
            REFUSED.store(call, SeqCst);
            -libc::EPERM
        }
    }
}

fn note_path(path: *const u8) {
    if path.is_null() {
        return PATH[0].store(0, SeqCst);
    }
    for (offset, slot) in PATH.iter().enumerate() {
        // SAFETY: the standard library passed this as a C string, and its end has not been reached.
        let byte = unsafe { *path.add(offset) };
        slot.store(byte, SeqCst);
        if byte == 0 {
            return;
        }
    }
}

/// What has been refused since the last call, in words that follow "it would".
pub fn take_refusal() -> Option<String> {
    let call = REFUSED.swap(NOTHING, SeqCst);
    if call == NOTHING {
        return None;
    }
    let bytes = PATH.iter().map(|byte| byte.load(SeqCst));
    let path = Vec::from_iter(bytes.take_while(|byte| *byte != 0));
    Some(match purpose(call) {
        Some((verb, Some(_))) => format!("{verb} {}", String::from_utf8_lossy(&path)),
        Some((effect, None)) => effect.into(),
        None => format!("act outside the process (system call {call})"),
    })
}

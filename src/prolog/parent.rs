//! The tie between a child process of this program and the process that started it.

/// Ends this process soon after its parent. A busy child does not read, and so misses its pipe's closing.
pub fn end_with_parent() {
    #[cfg(unix)]
    {
        use std::os::unix::process::parent_id;
        let parent = parent_id();
        let watch = move || {
            while parent_id() == parent {
                std::thread::sleep(std::time::Duration::from_millis(250));
            }
            std::process::exit(0)
        };
        // Without the thread, the child still ends after its present order.
        let _ = std::thread::Builder::new().spawn(watch);
    }
}

//! Room for deep expressions, which are parsed, checked and evaluated by recursion.

/// On a thread with a stack of this size, [`with_stack`] costs nothing.
pub const STACK: usize = 32 << 20;

/// Runs `work` with stack enough for the deepest expression that the limits allow, on any thread.
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK / 4 * 3, STACK, work)
}

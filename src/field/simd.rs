//! Compiles a kernel once for each instruction set, and picks one at run time.
//!
//! Kernels are plain loops that the compiler vectorises. Rust never fuses or reorders
//! floating-point operations, so every copy gives the same bits.

use std::cell::Cell;
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Cap {
    Baseline,
    Avx2,
    Avx512,
}

#[derive(Debug, thiserror::Error)]
#[error("OROGRAPH_SIMD is \"{0}\"; it must be baseline, avx2 or avx512")]
pub struct UnknownCap(String);

/// The cap that `OROGRAPH_SIMD` asks for.
pub fn cap_from_environment() -> Result<Cap, UnknownCap> {
    match std::env::var("OROGRAPH_SIMD")
        .unwrap_or_default()
        .to_lowercase()
        .as_str()
    {
        "baseline" => Ok(Cap::Baseline),
        "avx2" => Ok(Cap::Avx2),
        "avx512" | "" => Ok(Cap::Avx512),
        other => Err(UnknownCap(other.to_owned())),
    }
}

static PROCESS_CAP: LazyLock<Cap> =
    LazyLock::new(|| cap_from_environment().unwrap_or(Cap::Baseline));

thread_local! {
    static THREAD_CAP: Cell<Cap> = Cell::new(*PROCESS_CAP);
}

/// Lets a test run each instruction set in a thread pool of its own.
#[cfg(feature = "internals")]
pub fn cap_this_thread(cap: Cap) {
    THREAD_CAP.set(cap);
}

#[inline(always)]
pub fn dispatch<R>(kernel: impl FnOnce() -> R) -> R {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    {
        use fearless_simd::{Level, Simd};
        let level = Level::new();
        let cap = THREAD_CAP.get();
        if let Some(token) = level.as_avx512().filter(|_| cap >= Cap::Avx512) {
            return token.vectorize(kernel);
        }
        if let Some(token) = level.as_avx2().filter(|_| cap >= Cap::Avx2) {
            return token.vectorize(kernel);
        }
    }
    kernel()
}

/// [`dispatch`] for a kernel that writes only to `out`. That reaches it as an argument, which tells the
/// compiler that nothing else overlaps it. Otherwise each store might change what the kernel has
/// borrowed, and the loop is not vectorised.
#[inline(always)]
pub fn dispatch_into(out: &mut [f32], kernel: impl FnOnce(&mut [f32])) {
    #[inline(never)]
    fn on_baseline(out: &mut [f32], kernel: impl FnOnce(&mut [f32])) {
        kernel(out);
    }

    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    {
        fearless_simd::kernel!(
            fn on_avx512(token: Avx512, out: &mut [f32], kernel: impl FnOnce(&mut [f32])) {
                kernel(out);
            }
        );
        fearless_simd::kernel!(
            fn on_avx2(token: Avx2, out: &mut [f32], kernel: impl FnOnce(&mut [f32])) {
                kernel(out);
            }
        );

        let level = fearless_simd::Level::new();
        let cap = THREAD_CAP.get();
        if let Some(token) = level.as_avx512().filter(|_| cap >= Cap::Avx512) {
            return on_avx512(token, out, kernel);
        }
        if let Some(token) = level.as_avx2().filter(|_| cap >= Cap::Avx2) {
            return on_avx2(token, out, kernel);
        }
    }
    on_baseline(out, kernel);
}

/// Runs an expression with the widest instructions allowed. What it calls must be
/// `#[inline(always)]`.
macro_rules! vectorized {
    ($kernel:expr) => {
        $crate::field::simd::dispatch(
            #[inline(always)]
            || $kernel,
        )
    };
}
pub(crate) use vectorized;

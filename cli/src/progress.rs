//! A progress bar that appears once work has gone on for a while, and only on a terminal.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use tiaowen_lang::printable;
use tiaowen_review::{Language, Work};

/// Work that ends sooner than this shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(200);

pub struct Progress {
    started: Instant,
    bar: Mutex<Option<ProgressBar>>,
}

impl Default for Progress {
    fn default() -> Self {
        Self { started: Instant::now(), bar: Mutex::default() }
    }
}

impl Progress {
    pub fn show(&self, work: Work, language: Language, done: u64, total: u64) {
        if self.started.elapsed() < PATIENCE {
            return;
        }
        let what = match work {
            Work::Reading(file) => file,
            Work::Writing => language.pick("正在生成报告", "writing the report"),
            _ => language.pick("正在检查", "checking"),
        };
        let Ok(mut bar) = self.bar.lock() else { return };
        let bar = bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {wide_msg}");
            ProgressBar::new(total).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        });
        bar.set_length(total);
        bar.set_position(done);
        bar.set_message(printable(what).into_owned());
    }

    /// Takes the bar off the screen, before anything else is written there.
    pub fn clear(&self) {
        if let Some(bar) = self.bar.lock().ok().and_then(|mut bar| bar.take()) {
            bar.finish_and_clear();
        }
    }
}

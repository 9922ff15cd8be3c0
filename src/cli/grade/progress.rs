//! The progress bar of `lamb grade`, which is drawn only at a terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use lamb_driver::render::printable;
use lamb_grader::Progress;

pub(super) struct Bar(ProgressBar);

impl Bar {
    pub(super) fn new(name: &str) -> Self {
        let bar = ProgressBar::no_length().with_prefix(printable(name).replace('\n', " "));
        bar.enable_steady_tick(Duration::from_millis(200));
        Self(bar)
    }
}

impl Progress for Bar {
    fn begin(&self, phase: &str, steps: usize) {
        let template = if steps == 0 {
            "{prefix} {msg} {spinner}"
        } else {
            "{prefix} {msg} {bar:30} {pos}/{len}"
        };
        self.0.set_style(ProgressStyle::with_template(template).expect("the template is sound"));
        self.0.set_message(phase.to_owned());
        self.0.set_length(steps as u64);
        self.0.set_position(0);
    }

    fn step(&self) {
        self.0.inc(1);
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

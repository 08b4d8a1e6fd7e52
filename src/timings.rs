//! How long each stage of a compilation took.

use std::fmt;
use std::time::Duration;

/// Time by stage, in the order in which the stages first ran.
#[derive(Clone, Debug, Default)]
pub struct Timings {
    stages: Vec<(&'static str, Duration)>,
}

impl Timings {
    /// Runs `work` and adds its time to the stage `name`.
    pub fn time<T>(&mut self, name: &'static str, work: impl FnOnce() -> T) -> T {
        let stopwatch = Stopwatch::start();
        let result = work();
        self.record(name, stopwatch.elapsed());
        result
    }

    /// Adds `duration` to the stage `name`.
    pub fn record(&mut self, name: &'static str, duration: Duration) {
        match self.stages.iter_mut().find(|(stage, _)| *stage == name) {
            Some((_, total)) => *total += duration,
            None => self.stages.push((name, duration)),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (&'static str, Duration)> + '_ {
        self.stages.iter().copied()
    }
}

/// One line for each stage, then the total.
impl fmt::Display for Timings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let total = self.iter().map(|(_, duration)| duration).sum();
        for (name, duration) in self.iter().chain([("total", total)]) {
            writeln!(f, "{name:<24}{:>9.1} ms", duration.as_secs_f64() * 1e3)?;
        }
        Ok(())
    }
}

/// A clock that stands still in WebAssembly, where asking for the time would panic.
#[derive(Clone, Copy)]
pub struct Stopwatch(Option<std::time::Instant>);

impl Stopwatch {
    pub fn start() -> Self {
        Self((!cfg!(target_family = "wasm")).then(std::time::Instant::now))
    }

    pub fn elapsed(self) -> Duration {
        self.0.map_or(Duration::ZERO, |start| start.elapsed())
    }
}

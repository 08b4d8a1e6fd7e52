//! Compiles damaged files. Each must compile or be refused with a message that names a file: no
//! panic, no hang and no runaway allocation.
//!
//! FUZZ_SEED chooses the first case. FUZZ_SECONDS runs for that long, rather than a fixed few.

use std::ops::Range;
use std::process::Command;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use fastrand::Rng;

use crate::support::{BYTE2JS, Sandbox, sections};

const QUICK_CASES: u64 = 400;
const MOST_FAILURES: usize = 10;
/// Processor time, unlike the clock, does not depend on what else the machine is doing. The
/// address space leaves room for the stacks of threads.
const LIMITS: &str = r#"ulimit -c 0; ulimit -t 20; ulimit -v 5000000; exec "$@""#;

/// A sound file, and a command line in which `@` stands for its damaged copy.
struct Sample {
    bytes: Vec<u8>,
    code: Range<usize>,
    arguments: String,
    sandbox: usize,
}

fn samples(sandbox: &Sandbox, index: usize) -> Vec<Sample> {
    sandbox.add_fixture("fuzz");
    sandbox.write("objects.ml", "let o = object (o) val mutable n = 1 method m = n <- o#k method k = n end;; o#m");
    sandbox.ocaml(
        "bare='ocamlc -g -nopervasives -w -a'
        $bare -a library.ml -o library.cma; $bare -c main.ml
        $bare library.cma main.cmo -o small.byte
        js_of_ocaml --setenv A=b --file main.ml main.cmo -o main.cmo.js
        ocamlc objects.ml -o objects.byte",
    );
    let commands = [
        ("small.byte", "@"),
        ("small.byte", "@"),
        ("objects.byte", "@"),
        ("main.cmo", "link library.cma @"),
        ("library.cma", "link @ main.cmo"),
        ("main.cmo.js", "link library.cma @"),
    ];
    let samples = commands.map(|(file, arguments)| {
        let bytes = sandbox.read(file);
        let code = match arguments {
            "@" => sections(&bytes).into_iter().find(|(name, _)| name == "CODE").unwrap().1,
            _ => 16..bytes.len().min(1000),
        };
        let arguments = arguments.to_owned();
        Sample { bytes, code, arguments, sandbox: index }
    });
    samples.into()
}

fn damage(sample: &Sample, rng: &mut Rng) -> Vec<u8> {
    let mut bytes = sample.bytes.clone();
    for _ in 0..rng.choice([1, 1, 1, 2, 3, 8]).unwrap() {
        if rng.bool() {
            damage_code(&mut bytes[sample.code.clone()], rng);
            continue;
        }
        // Tables of contents are at the end.
        let from = if rng.bool() { 0 } else { bytes.len().saturating_sub(1500) };
        let at = rng.usize(from..bytes.len() - 4);
        match rng.u8(..4) {
            0 => bytes[at] ^= 1 << rng.u8(..8),
            1 => bytes[at] = rng.u8(..),
            2 => bytes[at..at + 4].fill(rng.choice([0, 0x7F, 0x90, 0xFF]).unwrap()),
            _ => bytes[at] = bytes[at].wrapping_add_signed(rng.i8(-2..=2)),
        }
    }
    let at = rng.usize(..bytes.len());
    match rng.u8(..40) {
        0 => bytes.truncate(at),
        1 => drop(bytes.drain(..at)),
        2 => bytes.insert(at, rng.u8(..)),
        _ => {}
    }
    bytes
}

/// Whole words, so that the result is often still made of instructions.
fn damage_code(code: &mut [u8], rng: &mut Rng) {
    let (words, _) = code.as_chunks_mut::<4>();
    let (at, other) = (rng.usize(..words.len()), rng.usize(..words.len()));
    let old = i32::from_le_bytes(words[at]);
    words[at] = match rng.u8(..8) {
        0..=2 => rng.i32(0..=153).to_le_bytes(),
        3..=5 => old.wrapping_add(rng.i32(-3..=3)).to_le_bytes(),
        6 => words[other],
        _ => rng.choice([-1, 1 << 16, 1 << 28, i32::MAX, i32::MIN]).unwrap().to_le_bytes(),
    };
}

/// Gives whether the case compiled, or a report of its failure.
fn run_case(seed: u64, samples: &[Sample], sandboxes: &[Sandbox]) -> Result<bool, String> {
    let mut rng = Rng::with_seed(seed);
    let sample = rng.choice(samples).unwrap();
    let sandbox = &sandboxes[sample.sandbox];
    let name = format!("case-{seed}");
    sandbox.write(&name, damage(sample, &mut rng));
    let flags = ["", "", "-O0", "-O1", "--pretty", "--source-map-inline", "--deep-stack"];
    let arguments = sample.arguments.replace('@', &name);
    let arguments = format!("js_of_ocaml {arguments} -q -o - {}", rng.choice(flags).unwrap());
    let output = Command::new("sh")
        .args(["-c", LIMITS, "sh", BYTE2JS])
        .args(arguments.split_whitespace())
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    // A container holds its unit's name, which may itself be what was damaged.
    let starts_with_a_name = message.lines().next().is_some_and(|title| title.matches(": ").count() >= 2);
    let names_a_file = [&name, "main.cmo", "library.cma"].iter().any(|file| message.contains(file))
        || (sample.bytes.starts_with(b"byte2js container") && starts_with_a_name);
    let outcome = match output.status.code() {
        Some(0) => Ok(true),
        Some(1) if names_a_file && output.stdout.is_empty() => Ok(false),
        _ => {
            let kept = format!("{}/fuzz-{seed}", env!("CARGO_TARGET_TMPDIR"));
            sandbox.shell(&format!("mkdir -p '{kept}'; cp {name} main.cmo library.cma '{kept}'"));
            Err(format!("cd {kept}; byte2js {arguments}\n{}\n{message}", output.status))
        }
    };
    std::fs::remove_file(sandbox.path(&name)).unwrap();
    outcome
}

#[test]
fn damaged_files_never_crash_the_compiler() {
    let setting = |name| std::env::var(name).ok().map(|value| value.parse::<u64>().expect(name));
    let sandboxes: Vec<_> = Sandbox::for_each_ocaml().collect();
    let samples = sandboxes.iter().enumerate().flat_map(|(index, sandbox)| samples(sandbox, index));
    let samples: Vec<_> = samples.collect();

    let first = setting("FUZZ_SEED").unwrap_or(0);
    let deadline = setting("FUZZ_SECONDS").map(|seconds| Instant::now() + Duration::from_secs(seconds));
    let (next, compiled, refused) = (AtomicU64::new(first), AtomicU64::new(0), AtomicU64::new(0));
    let failures = Mutex::new(Vec::new());
    let work = || {
        while failures.lock().unwrap().len() < MOST_FAILURES {
            let seed = next.fetch_add(1, Ordering::Relaxed);
            if deadline.map_or(seed >= first + QUICK_CASES, |end| Instant::now() > end) {
                break;
            }
            match run_case(seed, &samples, &sandboxes) {
                Ok(true) => _ = compiled.fetch_add(1, Ordering::Relaxed),
                Ok(false) => _ = refused.fetch_add(1, Ordering::Relaxed),
                Err(report) => failures.lock().unwrap().push(report),
            }
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().unwrap().get() {
            scope.spawn(work);
        }
    });

    let (compiled, refused) = (compiled.into_inner(), refused.into_inner());
    println!("from seed {first}: {compiled} cases compiled and {refused} were refused");
    let failures = failures.into_inner().unwrap();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(compiled > 0 && refused > 0, "the damage is too heavy or too light to test anything");
}

//! Measures the fuzz targets: plants faults in a copy of the source, and times the search for each.
//!
//! Every fault is patched in behind a switch, so one instrumented build serves them all. Each search
//! starts from the committed seeds and an empty corpus.

mod faults;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::{env, fs};

use faults::{Fault, Outcome, SWITCH};
use sigcodec_fuzz::{files, home};

const USAGE: &str = "usage: plant [--seconds N] [--seed N] [PART-OF-A-NAME...]";

struct Settings {
    /// The CPU seconds after which a fault counts as missed.
    seconds: u32,
    seed: u32,
    names: Vec<String>,
}

fn main() -> ExitCode {
    run().unwrap_or_else(|error| {
        eprintln!("{error}");
        ExitCode::from(2)
    })
}

fn settings() -> Outcome<Settings> {
    let (mut seconds, mut seed, mut names) = (600, 1, Vec::new());
    let mut arguments = env::args().skip(1);
    while let Some(argument) = arguments.next() {
        let setting = match argument.as_str() {
            "--seconds" => &mut seconds,
            "--seed" => &mut seed,
            flag if flag.starts_with('-') => return Err(USAGE.into()),
            _ => {
                names.push(argument);
                continue;
            }
        };
        let number = arguments.next().and_then(|number| number.parse().ok());
        *setting = number.filter(|&number| number > 0).ok_or(USAGE)?;
    }
    Ok(Settings {
        seconds,
        seed,
        names,
    })
}

fn run() -> Outcome<ExitCode> {
    let (settings, faults) = (settings()?, Fault::all()?);
    let is_chosen = |(_, fault): &(usize, &Fault)| {
        settings.names.is_empty() || settings.names.iter().any(|part| fault.name.contains(part))
    };
    let chosen: Vec<_> = faults.iter().enumerate().filter(is_chosen).collect();
    if chosen.is_empty() {
        return Err(format!("no fault in fuzz/faults has such a name\n{USAGE}").into());
    }
    let root = home().parent().ok_or("the crate lies in no workspace")?;
    let work = root.join("target/planted");
    copy(root, &work.join("source"), faults::patched(root, &faults)?)?;
    let binaries = build(&work)?;

    println!(
        "{:40} {:9} {:>8} {:>10}  FOUND BY",
        "FAULT", "TARGET", "CPU S", "RUNS"
    );
    let mut found = 0;
    for &(number, fault) in &chosen {
        let folder = work.join("runs").join(&fault.name);
        let search = Search::run(&binaries.join(&fault.target), number, &folder, &settings)?;
        let (Fault { name, target, .. }, Search { seconds, runs, .. }) = (fault, &search);
        let sign = search.sign.as_deref().unwrap_or_else(|missed| missed);
        println!("{name:40} {target:9} {seconds:8.1} {runs:10}  {sign}");
        found += usize::from(search.sign.is_ok());
    }
    let (count, logs) = (chosen.len(), work.join("runs"));
    println!(
        "found {found} of {count}; logs and inputs are in {}",
        logs.display()
    );
    Ok(ExitCode::from(u8::from(found < count)))
}

fn output(command: &mut Command) -> Outcome<String> {
    let output = command
        .output()
        .map_err(|error| format!("{command:?}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{command:?}: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// Copies the files that git knows. One that has not changed is left alone, and so is not built again.
fn copy(root: &Path, to: &Path, mut patched: BTreeMap<PathBuf, String>) -> Outcome<()> {
    let list = [
        "ls-files",
        "-z",
        "--cached",
        "--others",
        "--exclude-standard",
    ];
    let names = output(Command::new("git").args(list).current_dir(root))?;
    let mut copied = BTreeSet::new();
    for name in names.split('\0').filter(|name| root.join(name).is_file()) {
        let (original, copy) = (root.join(name), to.join(name));
        let contents = match patched.remove(&original) {
            Some(text) => text.into_bytes(),
            None => fs::read(&original)?,
        };
        if fs::read(&copy).ok().as_ref() != Some(&contents) {
            fs::create_dir_all(copy.parent().unwrap_or(to))?;
            fs::write(&copy, contents)?;
        }
        copied.insert(copy);
    }
    let mut gone = files(to)?.into_iter().filter(|file| !copied.contains(file));
    Ok(gone.try_for_each(fs::remove_file)?)
}

/// Builds the copy as the nightly run builds the targets, and gives the folder of the binaries.
fn build(work: &Path) -> Outcome<PathBuf> {
    let mut script = Command::new("bash");
    script.arg(work.join("source/.ci/fuzz")).arg("0");
    script.env("FUZZ_BUILD", work.join("build"));
    script.env("FUZZ_OPT_LEVEL", "3").stderr(Stdio::inherit());
    let advice = "the copy does not build: does each `with` line in fuzz/faults still compile?";
    Ok(output(&mut script).map_err(|_| advice)?.trim().into())
}

struct Search {
    seconds: f64,
    runs: u64,
    /// What showed the fault, or why it does not count as found.
    sign: Result<String, String>,
}

impl Search {
    fn run(binary: &Path, fault: usize, folder: &Path, settings: &Settings) -> Outcome<Self> {
        // The shell limits and reports CPU time, which a busy machine does not stretch.
        const SCRIPT: &str = r#"ulimit -t "$1"
            "$0" -seed="$2" -print_final_stats=1 -artifact_prefix=./ -exact_artifact_path=input \
                corpus >log 2>&1
            # A stack overflow leaves no more than the input that was running.
            if [ $? = 139 ] && [ ! -f input ]; then mv running input; fi
            times"#;
        if folder.exists() {
            fs::remove_dir_all(folder)?;
        }
        fs::create_dir_all(folder.join("corpus"))?;
        let mut shell = Command::new("sh");
        shell.args(["-c", SCRIPT]).arg(binary).current_dir(folder);
        shell.args([settings.seconds, settings.seed].map(|number| number.to_string()));
        let times = output(
            shell
                .env(SWITCH, fault.to_string())
                .env("RUST_BACKTRACE", "0"),
        )?;
        let of_children = times.split_whitespace().skip(2);
        let seconds = of_children.filter_map(|time| {
            let (minutes, seconds) = time.strip_suffix('s')?.split_once('m')?;
            Some(60.0 * minutes.parse::<f64>().ok()? + seconds.parse::<f64>().ok()?)
        });
        let log = String::from_utf8_lossy(&fs::read(folder.join("log"))?).into_owned();
        let runs = log.lines().rev().find_map(|line| {
            let count = line.strip_prefix("stat::number_of_executed_units:");
            count
                .or(line.strip_prefix('#'))?
                .split_whitespace()
                .next()?
                .parse()
                .ok()
        });
        let input = folder.join("input");
        // The input must show the fault by itself, and nothing but the fault.
        let fails = |switch: &str| {
            let mut replay = Command::new(binary);
            replay.arg(&input).env(SWITCH, switch).current_dir(folder);
            output(&mut replay).is_err()
        };
        let sign = if !input.exists() {
            Err("MISSED".into())
        } else if fails("") {
            Err("NOT COUNTED: the input fails without the fault too".into())
        } else if !fails(&fault.to_string()) {
            Err("NOT COUNTED: the input does not fail again".into())
        } else {
            Ok(sign(&log))
        };
        Ok(Self {
            seconds: seconds.sum(),
            runs: runs.unwrap_or(0),
            sign,
        })
    }
}

/// The start of the panic's message, which names the broken law, or else libFuzzer's summary.
fn sign(log: &str) -> String {
    let mut after_panic = log
        .lines()
        .skip_while(|line| !line.contains(" panicked at "));
    let summary = || log.lines().find_map(|line| line.strip_prefix("SUMMARY: "));
    let line = after_panic
        .nth(1)
        .or_else(summary)
        .unwrap_or("a stack overflow");
    let words = line.split(" (").next().unwrap_or_default();
    words.chars().take(70).collect()
}

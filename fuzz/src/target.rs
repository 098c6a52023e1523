//! What a target is made of, and how its binary starts.

use std::env;
use std::ffi::OsString;
use std::fs::File;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use crate::home;
use crate::mutate::{self, Mutation};

/// One fuzz target.
pub struct Target {
    /// The name of its binary, its folder of seeds and its dictionary.
    pub name: &'static str,
    /// Takes any bytes and panics on a fault. It tells whether the input was accepted, and so met
    /// the deepest assertions.
    pub check: fn(&[u8]) -> bool,
    /// Gives a changed copy of an input.
    pub mutate: fn(&[u8], &mut Mutation<'_>) -> Vec<u8>,
    /// The most bytes in an input.
    pub longest: usize,
    /// The targets whose seeds, corpus and dictionary it reads too.
    pub shares: &'static [&'static str],
    /// Its runs are so short that noting each input in a file would slow them.
    pub is_lean: bool,
}

impl Target {
    /// A target with libFuzzer's own mutations and inputs of up to 4 KiB.
    pub const fn new(name: &'static str, check: fn(&[u8]) -> bool) -> Self {
        Self {
            name,
            check,
            mutate: mutate::blindly,
            longest: 4096,
            shares: &[],
            is_lean: false,
        }
    }

    /// Checks an input for libFuzzer. Without a sanitizer that has no stack on which to save the
    /// input after a stack overflow, so it is first written to `running`, among the artifacts.
    pub fn run(&self, input: &[u8]) {
        static RUNNING: LazyLock<Option<File>> = LazyLock::new(|| {
            let prefix = |flag: String| flag.strip_prefix("-artifact_prefix=").map(String::from);
            let arguments = env::args_os().filter_map(|one| one.into_string().ok());
            let prefix = arguments.filter_map(prefix).next_back();
            File::create(prefix? + "running").ok()
        });
        if !self.is_lean
            && let Some(mut file) = RUNNING.as_ref()
        {
            let written = file.rewind().and_then(|()| file.write_all(input));
            // A full disk is no fault of the input.
            let _ = written.and_then(|()| file.set_len(input.len() as u64));
        }
        (self.check)(input);
    }

    /// Starts the binary again with the target's [arguments](Self::arguments). libFuzzer takes its
    /// settings from the command line alone, and `cargo fuzz run` passes none.
    pub fn launch(&self) {
        #[cfg(unix)]
        {
            use std::os::unix::process::CommandExt;
            use std::process::Command;
            const LAUNCHED: &str = "SIGCODEC_FUZZ_LAUNCHED";
            if env::var_os(LAUNCHED).is_none() {
                // The codec must fit the stack of a spawned thread, a quarter of the usual one.
                let mut command = Command::new("sh");
                command.args(["-c", r#"ulimit -s 2048; exec "$0" "$@""#]);
                command.arg(env::current_exe().expect("the binary has a path"));
                command.args(self.arguments(env::args_os().skip(1).collect()));
                panic!("cannot start again: {}", command.env(LAUNCHED, "1").exec());
            }
        }
    }

    /// The given arguments after our flags, which they override. A run that fuzzes, rather than
    /// replays or merges, also gets the seeds and the shared corpora. libFuzzer writes to the first
    /// folder only.
    pub fn arguments(&self, given: Vec<OsString>) -> Vec<OsString> {
        let names = || [self.name].into_iter().chain(self.shares.iter().copied());
        let mut dictionaries = names().map(|name| home().join(format!("dictionaries/{name}.dict")));
        let dictionary = dictionaries.find(|path| path.is_file());
        let ours = [
            format!("-max_len={}", self.longest),
            "-timeout=60".into(),
            // The few huge inputs in a corpus would otherwise take most of the time.
            "-entropic_scale_per_exec_time=1".into(),
            // With tens of thousands of features taken for rare, keeping count takes half the time.
            "-entropic_feature_frequency_threshold=1".into(),
        ];
        let ours = ours.into_iter();
        let ours = ours.chain(dictionary.map(|path| format!("-dict={}", path.display())));

        let starts = |text: &OsString, start: &str| text.to_string_lossy().starts_with(start);
        let (flags, paths): (Vec<_>, Vec<_>) = given.iter().partition(|one| starts(one, "-"));
        let merges = |flag: &&OsString| starts(flag, "-merge") || starts(flag, "-set_cover_merge");
        let mut folders: Vec<PathBuf> = Vec::new();
        if let Some(corpus) = paths.first().map(Path::new)
            && corpus.is_dir()
            && !flags.iter().any(merges)
        {
            folders.extend(self.shares.iter().map(|name| corpus.with_file_name(name)));
            folders.extend(names().map(|name| home().join("seeds").join(name)));
            folders.push(home().join("regressions"));
        }
        let folders = folders.into_iter().filter(|folder| folder.is_dir());
        let all = ours.map(OsString::from).chain(given);
        all.chain(folders.map(OsString::from)).collect()
    }
}

/// Defines the binary of a module in [`targets`](crate::targets). Under `cargo fuzz` it is a
/// fuzzer. Built in the ordinary way, it checks the files and folders that its arguments name.
#[macro_export]
macro_rules! entry_point {
    ($module:ident) => {
        use $crate::targets::$module::TARGET;

        #[cfg(fuzzing)]
        libfuzzer_sys::fuzz_target!(init: TARGET.launch(), |input: &[u8]| TARGET.run(input));

        #[cfg(fuzzing)]
        libfuzzer_sys::fuzz_mutator!(|buffer: &mut [u8], size: usize, most: usize, seed: u32| {
            let blind = |octets: &[u8]| {
                let (mut changed, room) = (octets.to_vec(), octets.len() + 64);
                changed.resize(room, 0);
                let size = libfuzzer_sys::fuzzer_mutate(&mut changed, octets.len(), room);
                changed.truncate(size);
                changed
            };
            let mutation = &mut $crate::mutate::Mutation::new(seed.into(), most, &blind);
            let changed = (TARGET.mutate)(&buffer[..size], mutation);
            let size = changed.len().min(most);
            buffer[..size].copy_from_slice(&changed[..size]);
            size
        });

        #[cfg(not(fuzzing))]
        fn main() -> std::io::Result<()> {
            for argument in std::env::args_os().skip(1) {
                for file in $crate::files(argument.as_ref())? {
                    println!("{}", file.display());
                    (TARGET.check)(&std::fs::read(file)?);
                }
            }
            Ok(())
        }
    };
}

//! The model's calls as probes record them: with other clocks, twice, over two links, or in part.

use super::*;
use crate::dice::Stream;

/// Where a record of the writer has its sender's host, its SCTP tag and its TSN.
const HOST: usize = 45;
const TAG: usize = 54;
const TSN: usize = 66;

/// What the probes do to a capture. Times are in milliseconds.
#[derive(Clone, Copy, Debug, Default)]
struct Probes {
    /// By how much the clock of one direction is ahead of the other's.
    skew: i64,
    /// By how much the clock of a second link, which carries half of the messages, is ahead.
    shared: Option<i64>,
    /// The two links are the paths of one association, and so share its sequence numbers.
    is_multihomed: bool,
    /// How much later a second probe sees each message, under other SCTP numbers and point codes.
    copy: Option<i64>,
    /// Of a thousand frames.
    lost: usize,
    files: Files,
    seed: u64,
}

#[derive(Clone, Copy, Debug, Default)]
enum Files {
    #[default]
    One,
    RotatedBackwards,
    OneForEachLink,
    Twice,
}

fn probes() -> impl Strategy<Value = Probes> {
    let skew = || prop_oneof![-3000..=3000i64, -60..=60i64, Just(3000), Just(-3000)];
    let clocks = prop_oneof![
        Just((0, None)),
        skew().prop_map(|skew| (skew, None)),
        skew().prop_map(|skew| (0, Some(skew))),
    ];
    let copy = proptest::option::of(prop_oneof![0..=10_000i64, Just(700), Just(10_000)]);
    let files = [
        Files::One,
        Files::RotatedBackwards,
        Files::OneForEachLink,
        Files::Twice,
    ];
    (
        clocks,
        copy,
        proptest::sample::select(files.to_vec()),
        any::<u64>(),
    )
        .prop_map(|((skew, shared), copy, files, seed)| Probes {
            skew,
            shared,
            // In a few calls nothing need show that one association has two clocks.
            is_multihomed: shared.is_some_and(|it| it.abs() <= 60) && seed % 2 == 0,
            copy,
            lost: 0,
            files,
            seed,
        })
}

fn micros(record: &[u8]) -> i64 {
    let [seconds, micros] =
        [0, 4].map(|at| u32::from_le_bytes(record[at..at + 4].try_into().unwrap()));
    i64::from(seconds) * 1_000_000 + i64::from(micros)
}

fn set_micros(record: &mut [u8], time: i64) {
    let parts = [time / 1_000_000, time % 1_000_000].map(|part| (part as u32).to_le_bytes());
    record[..8].copy_from_slice(parts.as_flattened());
}

impl Probes {
    fn record(self, file: &[u8]) -> Vec<Vec<u8>> {
        let (header, records) = records(file);
        let (mut random, mut sent, mut frames) = (Stream::new(self.seed), [0u32; 8], Vec::new());
        for record in records {
            let direction = usize::from(record[HOST] - 1);
            let link = self.shared.map_or(0, |_| random.below(2));
            let ahead = self.skew * direction as i64 + self.shared.unwrap_or(0) * link as i64;
            for (probe, delay) in [0].into_iter().chain(self.copy).enumerate() {
                let association = if self.is_multihomed { 0 } else { link };
                let (mut frame, flow) = (record.to_vec(), 4 * probe + 2 * association + direction);
                let time = micros(record) + 1000 * (ahead + delay);
                set_micros(&mut frame, time);
                frame[TAG..TAG + 4].copy_from_slice(&(1 + flow as u32).to_be_bytes());
                sent[flow] += 1;
                frame[TSN..TSN + 4]
                    .copy_from_slice(&(sent[flow] + 1000 * flow as u32).to_be_bytes());
                // The originating point code follows the tag and the length of M3UA's protocol data.
                let data = frame[TSN..]
                    .windows(2)
                    .position(|it| it == [2, 0x10])
                    .unwrap();
                frame[TSN + data + 7] += 100 * probe as u8;
                if random.below(1000) >= self.lost {
                    frames.push((2 * probe + link, frame));
                }
            }
        }
        frames.sort_by_key(|(_, frame)| micros(frame));
        let file = |frames: &[(usize, Vec<u8>)]| {
            let frames = frames.iter().flat_map(|(_, frame)| frame);
            Vec::from_iter(header.iter().chain(frames).copied())
        };
        match self.files {
            Files::One => vec![file(&frames)],
            Files::Twice => vec![file(&frames); 2],
            Files::RotatedBackwards => frames
                .chunks(1 + frames.len() / 3)
                .rev()
                .map(file)
                .collect(),
            Files::OneForEachLink => {
                frames.sort_by_key(|&(link, _)| link);
                frames.chunk_by(|a, b| a.0 == b.0).rev().map(file).collect()
            }
        }
    }
}

type Facts = (
    String,
    &'static str,
    Option<u8>,
    Option<std::time::Duration>,
);

fn seen_facts(dialogues: &[Dialogue<'_>]) -> Vec<Facts> {
    let calling = |it: &Dialogue<'_>| it.numbers.iter().find(|it| it.role == "calling").cloned();
    let facts = |it| {
        (
            calling(it).map_or_else(String::new, |it| it.digits),
            it.outcome.name(),
            it.cause,
            it.charged,
        )
    };
    let mut all = Vec::from_iter(dialogues.iter().map(facts));
    all.sort();
    all
}

fn true_facts(calls: &[Call<'_>]) -> Vec<Facts> {
    let facts = |it: &Call<'_>| {
        (
            it.calling.clone().unwrap(),
            it.outcome,
            it.cause,
            it.charged,
        )
    };
    let mut all = Vec::from_iter(calls.iter().map(facts));
    all.sort();
    all
}

fn holds_the_truth(probes: Probes, file: &[u8], calls: &[Call<'_>]) -> Result<(), TestCaseError> {
    let dialogues = all_checked(probes.record(file));
    let doubts = dialogues.iter().flat_map(|dialogue| &dialogue.doubts);
    prop_assert_eq!(findings(&dialogues), []);
    prop_assert_eq!(Vec::from_iter(doubts.map(|it| it.rule)), [""; 0]);
    let (seen, truth) = (seen_facts(&dialogues), true_facts(calls));
    let difference = seen.iter().zip(&truth).find(|(seen, truth)| seen != truth);
    prop_assert_eq!((difference, seen.len()), (None, truth.len()));
    Ok(())
}

/// There is no finding, and each wrong sum is partial. It gives the count of the other dialogues.
fn claims_nothing_false(
    probes: Probes,
    file: &[u8],
    calls: &[Call<'_>],
) -> Result<usize, TestCaseError> {
    let mut dialogues = all_checked(probes.record(file));
    prop_assert_eq!(findings(&dialogues), []);
    dialogues.retain(|it| !it.is_partial);
    let sums = BTreeSet::from_iter(true_facts(calls).into_iter().map(|it| (it.0, it.3)));
    for (calling, _, _, charged) in seen_facts(&dialogues) {
        let is_true = sums.contains(&(calling.clone(), charged));
        prop_assert!(is_true, "{calling}: {charged:?}");
    }
    Ok(dialogues.len())
}

fn generated(traffic: &Traffic<'static>, count: usize) -> (Vec<u8>, Vec<Call<'static>>) {
    let (mut file, mut calls) = (Vec::new(), Vec::new());
    let keep = |call| {
        calls.push(call);
        Ok::<_, WriteError>(())
    };
    traffic.write(count, &mut file, keep).unwrap();
    (file, calls)
}

#[test]
fn sound_calls_give_no_finding_and_their_true_facts_whatever_the_probes_do() {
    let traffic = Traffic::new(Catalogue::builtin());
    let outcome = runner(400).run(&(vec(script(), 1..4), probes()), |(scripts, probes)| {
        let (file, calls) = capture(&traffic, &scripts, None, BOTH).unwrap();
        holds_the_truth(probes, &file, &calls)
    });
    outcome.unwrap();
}

#[test]
fn many_calls_give_no_finding_and_their_true_facts_at_the_greatest_skew() {
    let (file, calls) = generated(&Traffic::new(Catalogue::builtin()).seed(11), 2200);
    for (skew, shared) in [(3000, None), (-3000, None), (0, Some(3000))] {
        let probes = Probes {
            skew,
            shared,
            ..Probes::default()
        };
        holds_the_truth(probes, &file, &calls).unwrap_or_else(|error| {
            panic!("{probes:?}: {:.600}", error.to_string());
        });
    }
}

#[test]
fn an_id_that_is_used_again_at_once_or_by_another_switch_is_another_dialogue() {
    let traffic = Traffic::new(Catalogue::builtin());
    let outcome = runner(100).run(&(vec(script(), 4..10), probes()), |(scripts, probes)| {
        let (mut file, mut free_at) = (Vec::new(), [0; 3]);
        let mut mixer = Mixer::new(&mut file).unwrap();
        // The calls take the three switches in turn, and each switch has one id.
        for ((at, delay, moves), number) in scripts.iter().zip(1..) {
            let (dialect, free_at) = (&traffic.dialects[*at], &mut free_at[number as usize % 3]);
            let mut played = Machine::play(dialect, [7, 100 + number], moves, None).unwrap();
            // Calls that are the same in every octet could be copies of each other.
            let caller = format!("{number:03}");
            let digits = |digits: &str| super::super::wire::digits(0, &[], digits)[2..].to_vec();
            let own = format!("{}{caller}", &played.caller[..9]);
            let (old, begin) = (digits(&played.caller), &mut played.sent[0].octets);
            let place = begin
                .windows(8)
                .position(|it| it[..2] == [4, 0x13] && it[2..] == old)
                .unwrap();
            begin[place + 2..place + 8].copy_from_slice(&digits(&own));
            played.caller = own;
            let start = *free_at + delay / 20;
            *free_at = start + played.now;
            mixer.add((number.into(), start), dialect.variant, played, None);
        }
        let calls = Vec::from_iter(std::iter::from_fn(|| mixer.advance(u64::MAX).unwrap()));
        drop(mixer);
        // So few calls do not show how the clocks of two shared links differ.
        claims_nothing_false(probes, &file, &calls)?;
        let shared = probes.shared.map(|ahead| ahead / 1000);
        holds_the_truth(Probes { shared, ..probes }, &file, &calls)
    });
    outcome.unwrap();
}

/// The calls at 600 a second. Each of three switches takes the id that has been free the shortest,
/// from 20 ms after its last message.
fn busy(file: &[u8], calls: &[Call<'_>]) -> Vec<u8> {
    let (header, records) = records(file);
    let (mut frames, mut ids) = (Vec::new(), [const { Vec::<i64>::new() }; 3]);
    for call in calls {
        let own = Vec::from_iter(call.frames.iter().map(|&it| records[it as usize - 1]));
        let start = 1_700_000_000_000_000 + 1667 * call.number as i64;
        let time = |record: &[u8]| start + micros(record) - micros(own[0]);
        let free_at = &mut ids[call.number as usize % 3];
        let free = (0..free_at.len()).filter(|&id| free_at[id] < start);
        let id = free.max_by_key(|&id| free_at[id]).unwrap_or(free_at.len());
        free_at.resize(free_at.len().max(id + 1), 0);
        free_at[id] = time(own[own.len() - 1]) + 20_000;
        for record in &own {
            let mut frame = record.to_vec();
            set_micros(&mut frame, time(record));
            for tag in [0x48, 0x49] {
                let old = [&[tag, 4][..], &(call.number as u32).to_be_bytes()].concat();
                if let Some(at) = frame.windows(6).position(|it| it == old) {
                    frame[at + 2..at + 6].copy_from_slice(&(id as u32).to_be_bytes());
                }
            }
            frames.push(frame);
        }
    }
    frames.sort_by_key(|frame| micros(frame));
    [header, &frames.concat()].concat()
}

#[test]
fn busy_links_that_share_the_load_give_the_true_facts_whatever_their_clocks() {
    let (file, calls) = generated(&Traffic::new(Catalogue::builtin()).seed(11), 3000);
    let file = busy(&file, &calls);
    for (shared, is_multihomed) in [(35, false), (-3000, false), (35, true), (3000, true)] {
        let probes = Probes {
            shared: Some(shared),
            is_multihomed,
            ..Probes::default()
        };
        holds_the_truth(probes, &file, &calls).unwrap_or_else(|error| {
            panic!("{probes:?}: {:.600}", error.to_string());
        });
    }
}

#[test]
fn the_loss_of_a_last_frame_is_a_doubt_if_the_other_end_acknowledges_it() {
    let (file, calls) = generated(&Traffic::new(Catalogue::builtin()).seed(11), 300);
    let (header, records) = records(&file);
    let mut changed = 0;
    for call in &calls {
        let mut own = Vec::from_iter(call.frames.iter().map(|&it| records[it as usize - 1]));
        let whole = Probes::default().record(&[header, &own.concat()].concat());
        own = super::records(&whole[0]).1;
        let last_answer = own.iter().rposition(|it| it[HOST] != own[0][HOST]).unwrap();
        let lost = own.remove(last_answer);
        let unacknowledged = checked(&[header, &own.concat()].concat());
        // A SACK chunk takes the place of the DATA chunk in a copy of the switch's last frame.
        let mut acknowledgement = own[own.len() - 1].to_vec();
        acknowledgement[TSN - 4] = 3;
        acknowledgement[TSN..TSN + 4].copy_from_slice(&lost[TSN..TSN + 4]);
        let has_answer = own.iter().any(|it| it[HOST] != own[0][HOST]);
        if has_answer && !findings(&unacknowledged).is_empty() {
            let dialogues = checked(&[header, &own.concat(), &acknowledgement].concat());
            assert_eq!(findings(&dialogues), []);
            assert!(!dialogues[0].doubts.is_empty());
            changed += 1;
        }
    }
    assert!(changed >= 3, "{changed}");
}

#[test]
fn lost_frames_give_no_finding_and_each_wrong_sum_is_partial() {
    let outcome = runner(6).run(&(any::<u64>(), probes()), |(seed, probes)| {
        let (file, calls) = generated(&Traffic::new(Catalogue::builtin()).seed(seed), 200);
        let whole = claims_nothing_false(Probes { lost: 30, ..probes }, &file, &calls)?;
        prop_assert!(whole > 100, "only {whole} are whole");
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn nine_in_ten_broken_calls_are_found_under_skew_and_copies() {
    let (file, calls) = generated(&Traffic::new(Catalogue::builtin()).invalid(), 300);
    let key = |calling: Option<String>, rule| (calling.unwrap_or_default(), rule);
    let clocks = [
        (25, None),
        (-25, None),
        (3000, None),
        (-3000, None),
        (0, Some(35)),
        (0, Some(3000)),
    ];
    for ((skew, shared), copy) in clocks
        .into_iter()
        .zip([Some(700), None, Some(10_000)].into_iter().cycle())
    {
        let probes = Probes {
            skew,
            shared,
            copy,
            ..Probes::default()
        };
        let mut found = BTreeSet::new();
        for dialogue in all_checked(probes.record(&file)) {
            let calling = dialogue.numbers.iter().find(|it| it.role == "calling");
            let all = dialogue.findings.iter();
            found.extend(all.map(|it| key(calling.map(|it| it.digits.clone()), it.rule)));
        }
        let broken = calls
            .iter()
            .map(|it| key(it.calling.clone(), it.finding.unwrap().0));
        let missed = Vec::from_iter(broken.filter(|it| !found.contains(it)));
        assert!(missed.len() * 10 <= calls.len(), "{probes:?}: {missed:?}");
    }
}

#[test]
fn a_trace_of_one_subscriber_is_all_gaps_and_still_shows_its_doubts() {
    let (file, calls) = generated(&Traffic::new(Catalogue::builtin()).invalid(), 100);
    let (header, records) = records(&file);
    let mut doubts = 0;
    for call in &calls {
        let own = call
            .frames
            .iter()
            .flat_map(|&frame| records[frame as usize - 1]);
        let dialogues = checked(&Vec::from_iter(header.iter().chain(own).copied()));
        let shown = dialogues[0].findings.iter().chain(&dialogues[0].doubts);
        assert_eq!(
            Vec::from_iter(shown.map(|it| it.rule)),
            [call.finding.unwrap().0]
        );
        doubts += dialogues[0].doubts.len();
    }
    assert!(doubts > 30, "{doubts}");
}

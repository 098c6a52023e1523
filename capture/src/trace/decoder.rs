//! The stage that decodes each message by itself, and counts what it meets.

use std::collections::BTreeMap;

use sigcodec::tcap::Codec;
use sigcodec::{Catalogue, Error, Options};

use super::batch::{Batch, Held};
use super::filter::Filter;
use super::notice::counted;
use super::{Entry, Item, Notice, guess};

pub(super) struct Decoder<'c> {
    pub catalogue: &'c Catalogue,
    options: Options,
    codec: Codec<'c>,
    /// For what can be read of a message that `codec` refuses.
    salvager: Codec<'c>,
    pub filter: Filter<'c>,
    pub is_linting: bool,
    pub tally: Tally,
}

#[derive(Clone, Default)]
pub(super) struct Tally {
    /// TCAP messages, good or bad.
    pub messages: u64,
    /// The messages that passed the filter.
    pub selected: u64,
    pub refused: u64,
    pub findings: Option<u64>,
    /// Messages with components and no variant, and the addressee's subsystem in the first.
    unplaced: u64,
    unplaced_ssn: Option<u8>,
    /// By variant, the messages that it reads cleanly though their guessed variant does not.
    better: BTreeMap<String, u64>,
}

impl<'c> Decoder<'c> {
    pub fn new(catalogue: &'c Catalogue, options: Options) -> Self {
        Self {
            catalogue,
            options,
            codec: Codec::new(catalogue, options),
            salvager: Codec::new(catalogue, options),
            filter: Filter::default(),
            is_linting: false,
            tally: Tally::default(),
        }
    }

    /// A decoder with the same settings, for another thread.
    pub fn another(&self) -> Self {
        Self {
            filter: self.filter.clone(),
            is_linting: self.is_linting,
            ..Self::new(self.catalogue, self.options)
        }
    }

    pub fn select(&mut self, operation: &str) -> Result<(), Error> {
        self.filter.add(self.catalogue, operation)
    }

    pub fn is_selective(&self) -> bool {
        !self.filter.is_empty()
    }

    /// `Some` if [`read`](Self::read) would give no entry, with any notice in its place. Only then
    /// is the message counted here.
    pub fn withholds(&mut self, batch: &Batch<'c>, held: &Held<'c>) -> Option<Option<Notice>> {
        (self.is_selective() || self.is_linting).then_some(())?;
        let before = self.tally.clone();
        match self.read(batch, held) {
            Some(Item::Read(_)) => {
                self.tally = before;
                None
            }
            Some(Item::Notice(notice)) => Some(Some(notice)),
            None => Some(None),
        }
    }

    /// Decodes and counts a message. `None` if the filter leaves it out.
    pub fn read<'a>(
        &'a mut self,
        batch: &'a Batch<'c>,
        held: &Held<'c>,
    ) -> Option<Item<Entry<'a, 'c>>> {
        let (carrier, choice, tally) = (batch.carrier(held), held.placing.choice, &mut self.tally);
        let decoded = self.codec.decode_with(carrier.payload, |_| choice.variant);
        if let (Ok(message), Some(guessed)) = (&decoded, choice.variant)
            && choice.is_guess
            && !guess::fits(message)
        {
            for other in
                guess::better_readers(self.catalogue, &mut self.salvager, guessed, carrier.payload)
            {
                *tally.better.entry(other.name().to_owned()).or_default() += 1;
            }
        }
        let partial = match decoded {
            Ok(_) => None,
            Err(_) => self.salvager.salvage(carrier.payload, |_| choice.variant),
        };
        let entry = Entry::new(carrier, decoded, partial, held.placing);
        tally.messages += 1;
        // The frame of a payload that is cut has been counted as a fault already.
        tally.refused += u64::from(entry.error().is_some() && !carrier.is_cut);
        if entry.has_components() && choice.variant.is_none() {
            tally.unplaced += 1;
            tally.unplaced_ssn = tally.unplaced_ssn.or(entry.addressee().ssn);
        }
        // Of a segmented message the network returns only a part, which is not its author's fault.
        let is_blameless = self.is_linting && (carrier.return_cause.is_some() || carrier.is_cut);
        let is_left_out =
            || !partial.map_or(self.filter.is_empty(), |start| self.filter.passes(&start));
        match entry.message() {
            Some(message) if !self.filter.passes(&message) => return None,
            None if is_blameless || is_left_out() => {
                return entry
                    .as_notice()
                    .filter(|_| !carrier.is_cut)
                    .map(Item::Notice);
            }
            _ => tally.selected += 1,
        }
        Some(Item::Read(entry))
    }
}

impl Tally {
    pub fn add(&mut self, later: Self) {
        self.messages += later.messages;
        self.selected += later.selected;
        self.refused += later.refused;
        for (name, count) in later.better {
            *self.better.entry(name).or_default() += count;
        }
        self.unplaced += later.unplaced;
        self.unplaced_ssn = self.unplaced_ssn.or(later.unplaced_ssn);
    }

    /// Advice on the variants to name.
    pub fn closing_note(&self) -> impl Iterator<Item = Notice> + use<> {
        self.unplaced_note().into_iter().chain(self.better_note())
    }

    fn better_note(&self) -> Option<Notice> {
        let most = *self.better.values().max()?;
        let best = self.better.iter().filter(|&(_, &count)| count == most);
        let names = Vec::from_iter(best.map(|(name, _)| name.as_str()));
        Some(Notice::Note(format!(
            "the guessed variant misreads {} that {} would read cleanly; try --variant {}",
            counted(most, "message"),
            names.join(" or "),
            names[0],
        )))
    }

    fn unplaced_note(&self) -> Option<Notice> {
        let option = self
            .unplaced_ssn
            .map_or("--variant V".into(), |ssn| format!("--ssn {ssn}=VARIANT"));
        (self.unplaced > 0).then(|| {
            Notice::Note(format!(
                "no variant is known for {}, whose parameters stay as hex; name one with {option}",
                counted(self.unplaced, "message")
            ))
        })
    }
}

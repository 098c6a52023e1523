//! Finds typing slips in the patterns of `--only` and `--skip`, since a slip would hide findings.

use std::collections::{BTreeSet, HashSet};

use sigcodec::display::suggestion;
use sigcodec::schema::Member;
use sigcodec::{Catalogue, Operation, Variant};

use crate::baseline::{fits, overlap};
use crate::gate::{DOUBT, Gate};

/// What follows one of these in an id is named by no schema.
const OPEN: [&str; 3] = ["TCAP", "dialoguePortion", "snapshot"];
/// The keys of a TCAP message, which a pattern may reach through a `*`.
const TCAP_KEYS: &str = "abortSource codeGlobal components context dialogue dtid generalProblem \
    invokeID invokeProblem linkedID otid pAbortCause parameter problem protocolVersion returnError \
    returnErrorProblem returnResultLast returnResultNotLast returnResultProblem serviceProvider \
    serviceUser userInformation unknown hex name";

impl Gate {
    /// Refuses a pattern of [`only`](Self::only) or [`skip`](Self::skip) that can match no id. `forms`
    /// are patterns for all the ids of a run, whose types and members are those of `catalogue`.
    pub fn check_patterns(
        &self,
        forms: &[impl AsRef<str>],
        catalogue: &Catalogue,
    ) -> Result<(), String> {
        let mut names = None;
        for pattern in self.only.iter().chain(&self.skip) {
            let certain = pattern.strip_prefix(DOUBT).unwrap_or(pattern);
            let forms = || forms.iter().map(AsRef::as_ref);
            let why = if forms().any(|form| overlap(certain, form)) {
                (names.get_or_insert_with(|| Names::of(catalogue))).objection(certain)
            } else {
                let shared = |form: &&str| {
                    let pairs = form.bytes().zip(pattern.bytes());
                    pairs.take_while(|(a, b)| a == b).count()
                };
                let nearest = forms().rev().max_by_key(shared).unwrap_or_default();
                Some(format!("the nearest is `{nearest}`"))
            };
            if let Some(why) = why {
                return Err(format!(
                    "`{pattern}` matches no id that this run can give; {why}"
                ));
            }
        }
        Ok(())
    }

    /// Says so if a pattern of [`only`](Self::only) matches none of a run's `ids`, and would match
    /// one but for a letter. No list holds the plain words of all ids, so this shows only now.
    pub(crate) fn slip_among(&self, ids: &BTreeSet<&str>) -> Option<String> {
        let is_idle = |pattern: &&String| !ids.iter().any(|id| fits(pattern, id));
        self.only.iter().filter(is_idle).find_map(|pattern| {
            let is_meant = |id: &&&str| {
                plain_words(pattern).any(|typed| {
                    let is_near = |word: &&str| strsim::damerau_levenshtein(typed, word) == 1;
                    let mut near = plain_words(id).filter(is_near);
                    near.any(|word| fits(&pattern.replacen(typed, word, 1), id))
                })
            };
            let meant = ids.iter().find(is_meant)?;
            Some(format!(
                "`{pattern}` matches no finding, and may be a slip for `{meant}`"
            ))
        })
    }
}

/// The parts of an id that name neither a type, a member nor a number.
fn plain_words(id: &str) -> impl Iterator<Item = &str> {
    let is_plain = |part: &&str| part.bytes().all(|it| matches!(it, b'a'..=b'z' | b'-'));
    let parts = id.split('/').map(|part| part.trim_matches('*'));
    parts.filter(is_plain)
}

/// The names that a catalogue can put into an id.
#[derive(Default)]
struct Names {
    /// Each name, cut at its hyphens.
    words: BTreeSet<String>,
    /// `T.m` for each member of a named type.
    members: BTreeSet<String>,
}

impl Names {
    fn of(catalogue: &Catalogue) -> Self {
        let mut names = Self::default();
        TCAP_KEYS.split(' ').for_each(|key| names.add(key));
        OPEN.into_iter().for_each(|key| names.add(key));
        let of_variants = catalogue.variants().map(Variant::operations);
        let all = of_variants.chain(catalogue.variants().map(Variant::errors));
        for name in all.flatten().map(Operation::name) {
            names.add(name);
            names.add(&format!("{name}Result"));
        }
        let opening = catalogue.type_schema("MAP-DialoguePDU", None).ok();
        for schema in (catalogue.variants().flat_map(Variant::schemas)).chain(opening) {
            names.add(&schema.name());
            names.walk(schema.root(), &schema.name(), &mut HashSet::new());
        }
        names
    }

    fn add(&mut self, name: &str) {
        for word in name.split('-') {
            if !self.words.contains(word) {
                self.words.insert(word.into());
            }
        }
    }

    /// `holder` names the type of `member`, if that has no name of its own.
    fn walk(&mut self, member: Member<'_>, holder: &str, seen: &mut HashSet<usize>) {
        let holder = member.type_name().unwrap_or(holder);
        let helpers = member.helpers().iter().map(|helper| helper.suffix());
        let own = [holder, member.name()].into_iter().chain(member.family());
        own.chain(helpers).for_each(|name| self.add(name));
        for child in member.members() {
            self.members.insert(format!("{holder}.{}", child.name()));
        }
        if seen.insert(member.id()) {
            let children = member.members().map(|child| (child, ""));
            for (child, holder) in children.chain(member.entry().map(|entry| (entry, holder))) {
                self.walk(child, holder, seen);
            }
            for extension in member.extensions() {
                self.walk(extension.schema().root(), "", &mut HashSet::new());
            }
        }
    }

    /// Why no id has the names in `pattern`.
    fn objection(&self, pattern: &str) -> Option<String> {
        let is_open = |part: &&str| OPEN.iter().any(|open| part.starts_with(open));
        let mut parts = pattern.split('/').take_while(|part| !is_open(part));
        parts.find_map(|part| (self.unknown_word(part)).or_else(|| self.unknown_member(part)))
    }

    fn unknown_word(&self, part: &str) -> Option<String> {
        // A `*` may stand for a separator, so each of its sides is a word by itself.
        let spaced = part.replace('*', "* *");
        let mut words = spaced.split(|it: char| !it.is_alphanumeric() && it != '*');
        let is_name = |word: &str| {
            let stem = word.trim_end_matches("Result");
            let is_code = stem.trim_start_matches("operation").parse::<u64>().is_ok();
            (part.contains('.') || word.contains(char::is_uppercase)) && !is_code
        };
        let is_known = |word: &str| word.is_empty() || self.words.iter().any(|it| fits(word, it));
        let unknown = words.find(|word| is_name(word) && !is_known(word))?;
        let unknown = unknown.trim_matches('*');
        let hint = suggestion(unknown, self.words.iter());
        Some(format!("no schema has the name `{unknown}`{hint}"))
    }

    fn unknown_member(&self, part: &str) -> Option<String> {
        let (holder, rest) = part.split_once('.')?;
        let member = rest.split(['.', '_']).next()?;
        let member = member.split_inclusive('*').next()?;
        let prefix = format!("{holder}.");
        let own = || (self.members.iter()).filter_map(|it| it.strip_prefix(&prefix));
        own().next()?;
        let hint = suggestion(member, own());
        (!own().any(|name| fits(member, name)))
            .then(|| format!("`{holder}` has no member `{member}`{hint}"))
    }
}

#[cfg(test)]
mod tests {
    use sigcodec::Catalogue;

    use crate::{Finding, Gate, Report};

    #[test]
    fn a_slip_in_the_name_of_a_type_or_member_is_refused_before_the_run() {
        let check = |pattern| {
            let gate = Gate::new().only(pattern);
            gate.check_patterns(&["lost/*", "snapshot/*"], Catalogue::builtin())
        };
        for pattern in [
            "lost/InitialDPArg.iMSI",
            "lost/InitialDPArg.location*",
            "lost*iMSI",
            "*/Initial*.vlr-number",
            "*.linkedID",
            "lost/TCAP.invoke.code",
            "lost/address.noa",
            "lost/mt-ForwardSMResult/sm-RP-UI",
            "lost/connect/destinationRoutingAddress.0_digits",
            "lost/operation77Result",
            "snapshot/changed/OurOwn.case",
        ] {
            assert_eq!(check(pattern), Ok(()), "{pattern}");
        }
        for (pattern, why) in [
            ("lost/InitalDPArg.*", "did you mean `InitialDPArg`?"),
            ("lost/InitialDPArg.imsi", "`InitialDPArg` has no member"),
            ("*.iMSIs", "no schema has the name `iMSIs`"),
            ("lost/aplyCharging/*", "did you mean `applyCharging`?"),
            ("lsot/*", "the nearest is `lost/*`"),
        ] {
            let refusal = check(pattern).unwrap_err();
            assert!(refusal.contains(why), "{pattern}: {refusal}");
        }
    }

    #[test]
    fn a_slip_in_a_plain_word_does_not_hide_the_finding_that_was_meant() {
        let passes = |pattern, id: &str| {
            let mut report = Report::new("audit", "", "case");
            report.set_cases(1);
            report.add(Finding::new(id, ""));
            report.gated(Gate::new().only(pattern)).passed()
        };
        let id = "refused/constructed-string/InitialDPArg.iMSI";
        assert!(!passes("refused/constructed-strng/*", id));
        assert!(!passes("*/cosntructed-string*", id));
        assert!(passes("refused/indefinite-length/*", id));
        assert!(passes("corrupted/length-127", "corrupted/length-128"));
    }
}

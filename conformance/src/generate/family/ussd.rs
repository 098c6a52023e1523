//! USSD strings and their coding scheme (TS 23.038).

use super::gsm::{self, CR};
use super::{Bias, Draft, Part};

const UNSPECIFIED_LANGUAGE: u8 = 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::generate) enum Alphabet {
    Gsm,
    GsmAfterLanguage,
    Ucs2,
    Ucs2AfterLanguage,
    /// Data, or a scheme of which nothing is stated here.
    Other,
}

impl Alphabet {
    /// §5
    pub fn of(scheme: &[u8]) -> Self {
        match scheme {
            [0x00..=0x0f | 0x20..=0x43 | 0x50..=0x53 | 0xf0..=0xf3 | 0xf8..=0xfb] => Self::Gsm,
            [0x10] => Self::GsmAfterLanguage,
            [0x11] => Self::Ucs2AfterLanguage,
            [0x48..=0x4b | 0x58..=0x5b] => Self::Ucs2,
            _ => Self::Other,
        }
    }
}

/// §5: a language group, the general group, or the group of data coding and message handling.
pub(super) fn coding(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    draft.wants_language |= draft.unseen("language prefix", 2).is_some();
    let (group, low) = match (draft.lead, draft.bias) {
        _ if draft.wants_language => {
            let is_wide = draft.one_of("alphabet after a language", &[0, 1]);
            draft.state("language", is_wide, (0, 15), false);
            draft.state("encoding", 2 * is_wide, (0, 3), true);
            draft.state("message_class", 0, (0, 3), true);
            draft.state("is_compressed", 0, (0, 1), true);
            (1, is_wide as u8)
        }
        (lead, bias)
            if (lead == "group" && bias == Bias::Most) || draft.unseen("group 15", 1).is_some() =>
        {
            draft.state("encoding", 1, (0, 3), false);
            draft.state("is_compressed", 0, (0, 1), true);
            (15, 4 + draft.bits("message_class", 2, Some(0), &[0]))
        }
        ("group" | "language", _) => {
            for (suffix, most) in [("encoding", 3), ("message_class", 3), ("is_compressed", 1)] {
                draft.state(suffix, 0, (0, most), true);
            }
            let language = draft.bits(
                "language",
                4,
                Some(UNSPECIFIED_LANGUAGE),
                &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
            );
            let varies = draft.bias == Bias::Mixed && !draft.standard;
            (
                if varies {
                    draft.dice.one_of(&[0, 2, 3])
                } else {
                    0
                },
                language,
            )
        }
        _ => {
            let compressed = draft.bits("is_compressed", 1, Some(0), &[0]);
            let encoding = draft.bits("encoding", 2, Some(0), &[0, 1, 2]);
            let class = draft.bits("message_class", 2, Some(0), &[0, 1, 2, 3]);
            (
                4 + 2 * compressed + u8::from(class > 0),
                4 * encoding + class,
            )
        }
    };
    if group >= 4 {
        draft.state("language", UNSPECIFIED_LANGUAGE.into(), (0, 15), true);
    }
    // The general group follows from any helper that group 0 cannot express.
    let is_implied = group == 0 || (5..=7).contains(&group) || (group == 4 && low > 0);
    draft.state("group", group.into(), (0, 15), is_implied);
    vec![16 * group + low]
}

pub(super) fn string(draft: &mut Draft<'_, '_>) -> Option<Vec<u8>> {
    let mut language = Vec::new();
    if let Alphabet::GsmAfterLanguage | Alphabet::Ucs2AfterLanguage = draft.alphabet {
        let code = draft.dice.one_of(&["en", "de", "ru"]);
        draft.parts.push(Part::new("language", code));
        language.extend(code.bytes());
    }
    let (text, contents) = match draft.alphabet {
        Alphabet::Gsm | Alphabet::GsmAfterLanguage => {
            let mut septets = language;
            septets.extend((!septets.is_empty()).then_some(CR));
            let spare = if draft.fills { 0 } else { draft.dice.below(2) };
            let room = (draft.length * 8 / 7).saturating_sub(septets.len() + spare);
            // Each count of spare bits comes twice in the first 16 lengths.
            let count = draft.count("length", room.min(16), room.max(1));
            let (text, own) = gsm::text(draft, count);
            septets.extend(own);
            // §6.1.2.3.1: seven spare bits hold a CR, since zeros would read as `@`.
            septets.extend((septets.len() % 8 == 7).then_some(CR));
            (text, gsm::packed(&septets, 0))
        }
        Alphabet::Ucs2 | Alphabet::Ucs2AfterLanguage => {
            let room = draft.length.saturating_sub(language.len()) / 2;
            let (text, own) = gsm::wide_text(draft, room.max(1), false);
            (text, [gsm::packed(&language, 0), own].concat())
        }
        Alphabet::Other => return None,
    };
    draft.parts.push(Part::new("text", text));
    Some(contents)
}

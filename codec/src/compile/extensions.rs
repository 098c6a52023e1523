//! Gives an `ANY DEFINED BY` the extensions that its variants state.

use std::collections::HashSet;
use std::sync::{Arc, LazyLock};

use super::{Module, compile};
use crate::schema::Extension;

/// The extensions of these variants. Where two have one code, the first counts.
pub(super) fn of(variants: [&Module; 2]) -> Arc<[Extension]> {
    let mut codes = HashSet::new();
    let all = variants.into_iter().flat_map(|variant| {
        let stated = variant.extensions().enumerate();
        stated.map(move |(index, extension)| (variant, index, extension))
    });
    all.filter(|(.., stated)| codes.insert(&stated.code))
        .filter_map(|(variant, index, stated)| {
            let variant = variant.own.upgrade()?;
            // Loading a variant compiles its extensions, and a test does so for the built-in ones.
            let schema = move || {
                let stated = variant.extensions().nth(index).expect("an extension");
                compile(&variant, None, &stated.name.text, &stated.ty)
                    .unwrap_or_else(|error| panic!("{error}"))
            };
            Some(Extension {
                name: stated.name.text.clone(),
                code: stated.code.clone(),
                schema: LazyLock::new(Box::new(schema)),
            })
        })
        .collect()
}

//! `sigcodec explain`

#[derive(clap::Args)]
pub struct Arguments {}

impl Arguments {
    pub fn run(self, _: &sigcodec::Catalogue) -> crate::failure::Outcome {
        Err(crate::failure::Failure::Usage("not written yet".into()))
    }
}

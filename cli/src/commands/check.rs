//! `sigcodec check`

#[derive(clap::Args)]
pub struct Arguments {}

impl Arguments {
    pub fn run(
        self,
        _: &sigcodec::Catalogue,
        _: &crate::selection::SchemaFiles,
    ) -> crate::failure::Outcome {
        Err(crate::failure::Failure::Usage("not written yet".into()))
    }
}

//! The arguments that say how trees are shown.

use sigcodec::Options;

/// `--view` and `--no-defaults`.
#[derive(clap::Args)]
pub struct Showing {
    /// Which forms of a field to show
    #[arg(long, value_enum, default_value = "full")]
    view: View,
    /// Leave out the default of an absent member
    #[arg(long)]
    no_defaults: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum View {
    /// The raw field and all its helpers
    Full,
    /// The raw field alone
    Raw,
    /// For editing: the helpers where they reproduce the octets, else the raw field
    Edit,
}

impl Showing {
    pub fn options(&self) -> Options {
        let view = match self.view {
            View::Full => sigcodec::View::Full,
            View::Raw => sigcodec::View::Raw,
            View::Edit => sigcodec::View::Edit,
        };
        Options::new().view(view).defaults(!self.no_defaults)
    }
}

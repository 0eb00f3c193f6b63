//! The `backup` subcommand.

use crate::{chain_spec, folder::ChainFolder};
use cdedit_store::Backup;
use sc_cli::Result;
use sc_service::BasePath;
use std::path::{Path, PathBuf};

/// Copy this node's content to a folder, and erase there what the node has erased. The node may be running.
///
/// Run it regularly with the same folder. Content that the node merely lacks stays in the backup. To restore, stop the
/// node and copy what the folder has into its `content` folder.
#[derive(Debug, clap::Args)]
pub struct BackupCommand {
    /// The backup's folder: a new or empty one, or an earlier backup.
    dir: PathBuf,

    /// The node's chain.
    #[arg(long, value_name = "CHAIN_SPEC")]
    chain: String,

    /// The node's base path.
    #[arg(long, short = 'd', value_name = "PATH")]
    base_path: PathBuf,
}

impl BackupCommand {
    pub fn run(&self) -> Result<()> {
        let folder = ChainFolder(BasePath::new(&self.base_path).config_dir(chain_spec::load(&self.chain)?.id()));
        self.check(&folder)?;
        let Backup { held, copied, absent, wiped, damaged, unreadable } =
            cdedit_store::back_up(&folder.store(), &folder.erased_ids(), &self.dir).map_err(|it| it.to_string())?;
        println!("{:?} holds {held} contents: {copied} copied, {wiped} erased.", self.dir);
        if absent > 0 {
            eprintln!("The node lacks {absent} of them, and has not seen them erased. They stay in the backup.");
        }
        let named =
            damaged.iter().map(|id| format!("that of {id}")).chain(unreadable.iter().map(|it| format!("{it:?}")));
        let Some(first) = named.into_iter().next() else { return Ok(()) };
        Err(format!(
            "{} files or rows of the node are damaged or unreadable, and not backed up, such as {first}. Run this as the \
             node's user. The node fetches a damaged content again once it is read",
            damaged.len() + unreadable.len()
        )
        .into())
    }

    fn check(&self, folder: &ChainFolder) -> Result<()> {
        let (dir, store) = (&self.dir, folder.store());
        let refusal = if folder.wipe_statement().exists() {
            format!(
                "this node was wiped, so no erasure reaches its backups. Erase every file in {dir:?}, as with `shred -u`"
            )
        } else if !folder.erased_ids().exists() && cdedit_store::is_store(&store) {
            "this node has not yet listed what it has erased: start it with this release first".into()
        } else if !folder.erased_ids().exists() {
            format!("{store:?} is no node's store: pass the node's own --chain and --base-path")
        } else if [&folder.0, &store].iter().any(|own| own.canonicalize().is_ok_and(|own| lies_in(dir, &own))) {
            format!("{dir:?} lies within the node's own folder: name one outside it, best on another disk")
        } else {
            return Ok(());
        };
        Err(refusal.into())
    }
}

/// Whether a path that need not exist yet leads into `folder`.
fn lies_in(path: &Path, folder: &Path) -> bool {
    let path = Path::new(".").join(path);
    path.ancestors().find_map(|it| it.canonicalize().ok()).is_some_and(|it| it.starts_with(folder))
}

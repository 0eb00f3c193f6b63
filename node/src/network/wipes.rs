//! The wipes that this node has heard of from its peers. A wipe is signed, so it needs no block to be believed.

use crate::{
    folder::{self, ChainFolder},
    wiped,
};
use cdedit_primitives::{
    ledger::{NodeId, Wipe},
    pch::ChainId,
    receipt::WipeStatement,
};
use std::{collections::HashMap, fs, io, path::PathBuf};

/// A folder with one statement for each node.
pub struct Wipes {
    folder: PathBuf,
    chain: ChainId,
    pub heard: HashMap<NodeId, Wipe>,
}

impl Wipes {
    pub fn open(folder: &ChainFolder, chain: ChainId) -> Result<Self, String> {
        let mut wipes = Self { folder: folder.wiped_peers(), chain, heard: HashMap::new() };
        let entries = match fs::read_dir(&wipes.folder) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(wipes),
            entries => entries.map_err(|error| format!("cannot list {:?}: {error}", wipes.folder))?,
        };
        let paths = entries.flatten().map(|entry| entry.path());
        for path in paths.filter(|path| path.extension().is_some_and(|extension| extension == "json")) {
            let statement = wiped::read_statement(&path)?.filter(|statement| statement.chain == chain);
            wipes.heard.extend(statement.map(|statement| (statement.peer_id, statement.wipe())));
        }
        Ok(wipes)
    }

    /// Remembers a wipe, if it is new and its node has signed it.
    pub fn add(&mut self, node: NodeId, wipe: Wipe) {
        if self.heard.contains_key(&node) || !wipe.is_signed_by(self.chain, node) {
            return;
        }
        log::info!("Node {node} was wiped, and gets no more content");
        self.heard.insert(node, wipe);
        let statement = WipeStatement::new(self.chain, node, wipe).to_json();
        let created = fs::create_dir_all(&self.folder).map_err(|error| error.to_string());
        if let Err(error) =
            created.and_then(|()| folder::replace(&self.folder.join(format!("{node}.json")), &statement))
        {
            log::warn!("The wipe of node {node} is not saved: {error}");
        }
    }
}

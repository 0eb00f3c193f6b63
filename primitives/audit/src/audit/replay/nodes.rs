//! Replays the changes to the list of nodes.

use super::*;

/// The state of a node that is or was on the list.
#[derive(Default)]
pub(super) struct ReplayedNode {
    is_listed: bool,
    /// The time of its latest wipe.
    wiped: Option<Moment>,
    is_lost: bool,
}

impl<A: Encode + Clone + PartialEq> Replay<A> {
    pub(super) fn node_joined(&mut self, id: NodeId, name: &NodeName) -> Checked {
        let node = self.nodes.entry(id).or_default();
        let may_join = !node.is_listed && node.wiped.is_none() && !node.is_lost;
        node.is_listed = true;
        require(may_join && name.is_valid(), ReplayError::InvalidSetting)
    }

    pub(super) fn node_left(&mut self, id: NodeId) -> Checked {
        let node = self.nodes.get_mut(&id).filter(|node| node.is_listed).ok_or(ReplayError::InvalidSetting)?;
        node.is_listed = false;
        Ok(())
    }

    pub(super) fn node_wiped(&mut self, id: NodeId, wipe: &Wipe) -> Checked {
        let is_latest = self.former_node(id)?.wiped.replace(wipe.time) < Some(wipe.time);
        require(is_latest && wipe.is_signed_by(self.chain, id), ReplayError::InvalidSetting)
    }

    pub(super) fn node_lost(&mut self, id: NodeId) -> Checked {
        require(!core::mem::replace(&mut self.former_node(id)?.is_lost, true), ReplayError::InvalidSetting)
    }

    fn former_node(&mut self, id: NodeId) -> Checked<&mut ReplayedNode> {
        self.nodes.get_mut(&id).filter(|node| !node.is_listed).ok_or(ReplayError::InvalidSetting)
    }
}

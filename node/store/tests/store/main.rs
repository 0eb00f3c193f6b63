//! The store on real files, against a model of a chain that can fork, lag and be lost.

mod backup;
mod confirmation;
mod fetching;
mod files;
mod following;
mod inspection;
mod model;
mod packs;
mod pieces;
mod privacy;
mod replicas;
mod uploads;

//! `export-runtime` and `ca upgrade`. `scripts/compat` upgrades a released runtime; these raise a version by hand.

use super::*;
use codec::{Decode, Encode};
use sp_crypto_hashing::blake2_256;
use sp_maybe_compressed_blob::{CODE_BLOB_BOMB_LIMIT, compress_weakly, decompress};

/// This release's runtime, uncompressed, from the file `runtime` that it also leaves in the working folder.
fn exported_runtime(cli: &Cli) -> Vec<u8> {
    let path = cli.dir().join("runtime");
    assert!(run_to_end(binary("cdedit-node").arg("export-runtime").arg(&path)).status.success());
    decompress(&std::fs::read(path).unwrap(), CODE_BLOB_BOMB_LIMIT).unwrap().into()
}

/// The runtime with another name and version in the section from which nodes read them.
fn relabelled(wasm: &[u8], change: impl FnOnce(&mut String, &mut u32)) -> Vec<u8> {
    const SECTION: &[u8] = b"\x0fruntime_version";
    let start = memchr::memmem::rfind(wasm, SECTION).unwrap() + SECTION.len();
    let mut version = <(String, String, u32, u32)>::decode(&mut &wasm[start..]).unwrap();
    change(&mut version.0, &mut version.3);
    let changed = [&wasm[..start], &version.encode(), &wasm[start + version.encoded_size()..]].concat();
    compress_weakly(&changed, CODE_BLOB_BOMB_LIMIT).unwrap()
}

#[test]
fn only_a_newer_runtime_of_this_chain_is_sent() {
    let node = Node::dev();
    let cli = node.cli();
    let wasm = exported_runtime(&cli);
    let newer = relabelled(&wasm, |_, version| *version += 1);
    let foreign = relabelled(&wasm, |name, version| (*name, *version) = (name.to_uppercase(), 99));
    let funds = cli.get("account balance alice");
    let unfit = [
        ("runtime", "not newer"),
        (cli.file("older", relabelled(&wasm, |_, version| *version -= 1)), "not newer"),
        (cli.file("foreign", foreign), "of a chain named"),
        (cli.file("cut", &newer[..newer.len() / 2]), "not a whole Wasm module"),
        (cli.file("empty", ""), "not a whole Wasm module"),
        (cli.file("module", b"\0asm\x01\0\0\0"), "no runtime"),
    ];
    for (file, cause) in unfit {
        cli.deny(&format!("--as alice ca upgrade {file}"), &[file, cause, "export-runtime"]);
    }
    cli.file("newer", newer);
    cli.deny("--as bob ca upgrade newer", &["does not hold the sudo key"]);
    assert_eq!(cli.get("account balance alice"), funds, "nothing was sent");

    let next = cli.get("status")["spec_version"].as_u64().unwrap() + 1;
    assert_eq!(cli.get("--as alice ca upgrade newer")["spec_version"], next);
    assert_eq!(cli.get("status")["spec_version"], next);
}

#[test]
fn a_multisig_authorizes_an_upgrade_and_a_stranger_applies_it() {
    let node = Node::dev();
    let cli = node.cli();
    cli.file("newer", relabelled(&exported_runtime(&cli), |_, version| *version += 1));
    let mut signatories = ["charlie", "dave"].map(|name| (dev::account(name).unwrap().id(), name));
    signatories.sort();
    let [(first, signer), (second, _)] = signatories;
    let preimage = (b"modlpy/utilisuba", vec![first, second], 1u16).encode();
    cli.get(&format!("--as alice ca transfer {}", to_hex(blake2_256(&preimage))));

    let printed = cli.get("ca upgrade newer --print-call");
    let call = hex::decode(&printed["call"].as_str().unwrap()[2..]).unwrap();
    send(&node, signer, Call::new("Multisig", "as_multi_threshold_1", (vec![second], Verbatim(call)))).unwrap();
    cli.get("account new stranger");
    cli.get("--as alice account transfer stranger 1000");
    cli.get("--as stranger ca upgrade newer");
    assert_eq!(cli.get("status")["spec_version"], printed["spec_version"]);
}

/// Bytes that are encoded already.
struct Verbatim(Vec<u8>);

impl Encode for Verbatim {
    fn encode_to<Out: codec::Output + ?Sized>(&self, out: &mut Out) {
        out.write(&self.0);
    }
}

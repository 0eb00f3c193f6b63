//! The readers of a receipt and of a wipe's statement, and all that is done with what they read.
#![no_main]

use cdedit_primitives::receipt::{Receipt, WipeStatement};
use std::sync::LazyLock;

const FROZEN: [&[u8]; 3] = [
    include_bytes!("../../primitives/audit/src/receipt/receipt-1.json"),
    include_bytes!("../../primitives/audit/src/receipt/receipt-2.json"),
    include_bytes!("../../primitives/audit/src/receipt/receipt-3.json"),
];
static GENUINE: LazyLock<[Receipt; 3]> = LazyLock::new(|| FROZEN.map(|file| Receipt::from_json(file).unwrap()));

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let _ = WipeStatement::from_json(file);
    let Ok(receipt) = Receipt::from_json(file) else { return };
    assert_eq!(Receipt::from_json(receipt.to_json().unwrap().as_bytes()).as_ref(), Ok(&receipt));
    let _ = (receipt.standing(), receipt.remains(), receipt.question(), receipt.body().check());
    // Only a frozen body verifies, and one of the first one's nodes never signed.
    if let Ok(verified) = receipt.verify(&[]) {
        assert!(
            (receipt.body() == GENUINE[0].body() && !verified.standing.complete)
                || GENUINE[1..].iter().any(|genuine| receipt.body() == genuine.body())
        );
        assert!(!verified.is_proof() && !verified.to_html().contains("<node"));
    }
});

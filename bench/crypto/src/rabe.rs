//! FAME as the rabe crate has it: one thread, on a 254-bit BN curve, with no CCA transform.

use crate::{Shape, names, report::Times, timed};
use ::rabe::{schemes::ac17, utils::policy::pest::PolicyLanguage};

/// Times each algorithm once. rabe has no thresholds.
pub fn run(shape: Shape, attributes: usize) -> Option<Times> {
    let names = names(attributes);
    let policy = match shape {
        Shape::And => conjunction(&names),
        Shape::Or => names.iter().map(|name| format!("{name:?}")).collect::<Vec<_>>().join(" or "),
        Shape::Threshold => return None,
    };
    let names: Vec<_> = names.iter().map(String::as_str).collect();
    let plaintext = [7; 64];

    let ((public, master), setup) = timed(ac17::setup);
    let (key, keygen) = timed(|| ac17::cp_keygen(&master, &names).expect("rabe makes a key"));
    let (ciphertext, encrypt) = timed(|| {
        ac17::cp_encrypt(&public, &policy, &plaintext, PolicyLanguage::HumanPolicy).expect("rabe encrypts")
    });
    let (decrypted, decrypt) = timed(|| ac17::cp_decrypt(&key, &ciphertext).expect("rabe decrypts"));
    assert_eq!(decrypted, plaintext);
    // The paper's Adapt decrypts, and then encrypts again.
    Some([("setup", setup), ("keygen", keygen), ("hash", encrypt), ("adapt", decrypt + encrypt)].into())
}

/// rabe's `and` takes exactly two operands. A balanced tree suits its parser and its matrix best.
fn conjunction(names: &[String]) -> String {
    match names {
        [name] => format!("{name:?}"),
        _ => {
            let (left, right) = names.split_at(names.len() / 2);
            format!("({} and {})", conjunction(left), conjunction(right))
        }
    }
}

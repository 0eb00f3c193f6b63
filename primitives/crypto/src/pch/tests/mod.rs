mod forgeries;
mod formats;

use super::*;
use crate::{
    curve::{Native, Plain},
    dev,
    fixtures::*,
    policy::{PolicyError, PolicyLimits},
};

fn first() -> Message {
    Message::new(0, b"first")
}

fn second() -> Message {
    Message::new(1, b"second")
}

fn key(held: &str) -> AttributeKey {
    key_gen(&dev::setup().1, &credentials(held), &mut rng(1)).unwrap()
}

fn hashed(policy: &str) -> Hashed {
    hash(&dev::params(), access(policy), &first(), &context("owner"), &mut rng(2)).unwrap()
}

fn unlocked(key: &AttributeKey, hashed: &Hashed) -> Result<Trapdoor, Error> {
    unlock(&dev::params(), key, &hashed.chameleon, &hashed.capsule)
}

fn submit(hashed: &Hashed) -> Result<(), Error> {
    hashed.verify::<Native>(&dev::params(), &PolicyLimits::STANDARD, &first(), &context("owner"))
}

fn verify(hashed: &Hashed, message: &Message, opening: &Opening, context: &Context) -> Result<(), Error> {
    let key = dev::params().trapdoor_key;
    let result = hashed.chameleon.verify::<Native>(&key, message, opening, context);
    assert_eq!(hashed.chameleon.verify::<Plain>(&key, message, opening, context), result);
    result
}

#[test]
fn one_unlock_opens_a_hash_again_and_again() {
    let hashed = hashed("dpo and (eu or uk)");
    assert_eq!(submit(&hashed), Ok(()));
    let trapdoor = unlocked(&key("dpo, uk"), &hashed).unwrap();
    assert_eq!(trapdoor.digest(), hashed.chameleon.digest());
    for version in 1..4 {
        let message = Message::new(version, b"corrected");
        let opening = trapdoor.open(&message, &context("editor"), &mut rng(3));
        assert_eq!(verify(&hashed, &message, &opening, &context("editor")), Ok(()));
    }
}

#[test]
fn adapt_succeeds_exactly_when_a_random_policy_is_satisfied() {
    let rng = &mut rng(4);
    let (params, master) = setup(3, 8, rng).unwrap();
    let mut outcomes = [0; 2];
    for _ in 0..12 {
        let held = random_names(rng);
        let key = key_gen(&master, &credentials(&held.join(",")), rng).unwrap();
        for _ in 0..5 {
            let (text, satisfied) = random_policy(rng, 2, &held);
            let Hashed { chameleon, capsule, .. } =
                hash(&params, access(&text), &first(), &context("o"), rng).unwrap();
            let result =
                adapt(&params, &key, &chameleon, &capsule, &second(), &context("e"), rng).and_then(|opening| {
                    chameleon.verify::<Native>(&params.trapdoor_key, &second(), &opening, &context("e"))
                });
            assert_eq!(result, if satisfied { Ok(()) } else { Err(Error::NotSatisfied) }, "{text} {held:?}");
            outcomes[usize::from(satisfied)] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count >= 10), "{outcomes:?}");
}

#[test]
fn a_key_unlocks_its_own_identity_and_those_above_it() {
    let key = key("dpo @ acme/eu/ops");
    for policy in ["dpo", "dpo @ acme", "dpo @ acme/eu", "dpo @ acme/eu/ops"] {
        assert!(unlocked(&key, &hashed(policy)).is_ok(), "{policy}");
    }
    for policy in ["dpo @ acme/uk", "dpo @ acme/eu/ops/night", "dpo @ eu", "legal @ acme"] {
        assert_eq!(unlocked(&key, &hashed(policy)).err(), Some(Error::NotSatisfied), "{policy}");
    }
}

#[test]
fn the_largest_standard_policy_works() {
    let names: Vec<_> = (0..256).map(|index| format!("n{index}")).collect();
    let hashed = hashed(&format!("20 of ({}) @ acme", names.join(",")));
    assert_eq!(submit(&hashed), Ok(()));
    assert!(unlocked(&key(&format!("{} @ acme", names[236..].join(","))), &hashed).is_ok());
}

#[test]
fn repeats_work_up_to_the_parameter() {
    assert!(unlocked(&key("a, z"), &hashed("a and w or a and x or a and y or a and z")).is_ok());
    let error = hash(&dev::params(), access("a or a or a or a or a"), &first(), &context("o"), &mut rng(5));
    assert_eq!(error, Err(PolicyError::TooManyRepeats { name: "a".into(), found: 5, limit: 4 }.into()));
    assert_eq!(setup(0, 0, &mut rng(5)).err(), Some(Error::ZeroRepeats));
    assert_eq!(PublicParams { max_repeats: 0, ..dev::params() }.check::<Plain>(), Err(Error::ZeroRepeats));
}

#[test]
fn keys_and_hashes_of_other_parameters_are_told_apart() {
    let hashed = hashed("a");
    let foreign =
        |epoch| key_gen(&setup(epoch, 4, &mut rng(6)).unwrap().1, &credentials("a"), &mut rng(7)).unwrap();
    assert_eq!(unlocked(&foreign(1), &hashed).err(), Some(Error::WrongEpoch { expected: 0, found: 1 }));
    assert_eq!(unlocked(&foreign(0), &hashed).err(), Some(Error::ForeignKey));
    let own = key("a");
    assert_eq!(own.belongs_to(&dev::params()), Ok(()));
    assert_eq!(own.belongs_to(&setup(0, 4, &mut rng(6)).unwrap().0), Err(Error::ForeignKey));
    let next = PublicParams { epoch: 1, ..dev::params() };
    let result = hashed.verify::<Native>(&next, &PolicyLimits::STANDARD, &first(), &context("owner"));
    assert_eq!(result, Err(Error::WrongEpoch { expected: 1, found: 0 }));
}

#[test]
fn a_verifier_cannot_tell_that_a_capsule_holds_nothing() {
    let (params, master) = dev::setup();
    let make = |policy: &str| {
        testing::hash_unencrypted(&params, &master, access(policy), &first(), &context("owner"), &mut rng(8))
    };
    let (hashed, trapdoor) = make("a @ acme");
    assert_eq!(submit(&hashed), Ok(()));
    let opening = trapdoor.open(&second(), &context("editor"), &mut rng(9));
    assert_eq!(verify(&hashed, &second(), &opening, &context("editor")), Ok(()));
    assert_eq!(unlocked(&key("a @ acme"), &hashed).err(), Some(Error::MalformedPoint));

    let too_long = PolicyError::NameTooLong { found: 129, limit: 128 };
    assert_eq!(submit(&make(&"x".repeat(129)).0), Err(too_long.clone().into()));
    assert_eq!(submit(&make(&format!("a @ {}", "x".repeat(129))).0), Err(too_long.into()));
}

//! One record's life through the paper's eight algorithms.

use crate::{
    Shape, names,
    report::{Caches, Times},
    timed,
};
use cdedit_primitives::{
    audit::{Evidence, audit},
    curve::Native,
    ledger::*,
    pch::{self, ChainId, Context},
    policy::{Attributes, Credentials, Policy, PolicyLimits},
    service::ServiceSecret,
};

const CHAIN: ChainId = ChainId([1; 32]);
const OWNER: [u8; 32] = [2; 32];
const EDITOR: [u8; 32] = [3; 32];

struct Stopwatch {
    caches: Caches,
    times: Times,
}

impl Stopwatch {
    /// Times `work` once, with the caches emptied or as earlier work left them.
    fn once<T>(&mut self, algorithm: &'static str, work: impl FnOnce() -> T) -> T {
        if self.caches == Caches::Cold {
            pch::testing::forget_caches();
        }
        let (result, ms) = timed(work);
        self.times.insert(algorithm, ms);
        result
    }
}

/// Times each algorithm once, and checks each result. The first warm run fills the caches for the next.
pub fn run(shape: Shape, attributes: usize, caches: Caches) -> Times {
    let names = names(attributes);
    let policy = match shape {
        Shape::And => names.join(" and "),
        Shape::Or => names.join(" or "),
        Shape::Threshold => format!("{} of ({})", attributes / 2, names.join(", ")),
    };
    let policy: Policy = policy.parse().expect("the policy is well-formed");
    let credentials =
        Credentials { attributes: Attributes::from_names(names).expect("so are its names"), identity: None };
    let (first, second) = (ContentId([4; 32]), ContentId([5; 32]));
    let (original, corrected) = (record_message(0, Some(first)), record_message(1, Some(second)));
    let (owner, editor) = (Context::new(CHAIN, &OWNER), Context::new(CHAIN, &EDITOR));
    // Seeded, so that a warm run meets the parameters that the last one validated.
    let rng = &mut <rand::rngs::StdRng as rand::SeedableRng>::seed_from_u64(0);
    let mut watch = Stopwatch { caches, times: Times::new() };

    let (params, master, service) = watch.once("setup", || {
        let (params, master) = pch::setup(0, 1, rng).expect("Setup succeeds");
        let service = ServiceSecret::generate(rng);
        (params, master, (service.key(), service))
    });
    let key = watch.once("keygen", || pch::key_gen(&master, &credentials, rng).expect("KeyGen succeeds"));
    let hashed =
        watch.once("hash", || pch::hash(&params, policy.into(), &original, &owner, rng).expect("Hash succeeds"));
    let accepted =
        watch.once("submit", || hashed.verify::<Native>(&params, &PolicyLimits::STANDARD, &original, &owner));
    assert_eq!(accepted, Ok(()));

    let targets = Targets::Records(List::truncate_from(vec![0]));
    let terms = Terms { holder: EDITOR, kind: Level::OneRecord, edits: 1, targets, pin: None, deposit: 1 };
    let token = Token { chain: CHAIN, id: 0, terms, issued_at: 1, expires_at: 10 };
    let signature = watch.once("tkgen", || token.tk_gen(&service.1, rng));
    assert!(watch.once("verify_m", || token.verify_m::<Native>(&service.0, &signature)));

    let pch::Hashed { chameleon, capsule, proof, opening: first_opening } = hashed;
    let trapdoor =
        watch.once("adapt", || pch::unlock(&params, &key, &chameleon, &capsule).expect("the key unlocks"));
    let opening = watch.once("open", || trapdoor.open(&corrected, &editor, rng));
    watch.times.insert("adapt", watch.times["adapt"] + watch.times["open"]);
    let verified =
        watch.once("verify", || chameleon.verify::<Native>(&params.trapdoor_key, &corrected, &opening, &editor));
    assert_eq!(verified, Ok(()));

    let origin = Some(Box::new(Origin { hash: chameleon, proof, opening: first_opening }));
    let warrant = EditAuthorization { editor: EDITOR, token: 0, version: 1, opening };
    let actions = [
        Action::RecordSubmitted { record: 0, owner: OWNER, content: first, origin },
        Action::RecordEdited { record: 0, warrant, content: Some(second), erased: Some(first) },
    ];
    let evidence = Evidence {
        chain: CHAIN,
        target: Target::Record(0),
        versions: actions.map(|action| Entry { height: 2, time: 0, action }).into(),
        params: vec![params],
        tokens: vec![(Issue { token, signature, key: service.0, level: Level::OneRecord }, 1)],
        block: None,
    };
    assert!(watch.once("audit", || audit::<Native, _>(&evidence)).ok());
    watch.times
}

use super::*;
use crate::fixtures::*;
use codec::{Decode, Encode};

fn policy(text: &str) -> Policy {
    text.parse().unwrap_or_else(|error| panic!("{text:?}: {error}"))
}

fn names(count: usize, separator: &str) -> String {
    (0..count).map(|index| format!("n{index}")).collect::<Vec<_>>().join(separator)
}

/// A policy with `depth` gates above its last name.
fn nested(depth: usize) -> String {
    (0..depth).fold("last".into(), |inner, level| format!("n{level} and ({inner})"))
}

fn from_nodes(nodes: &[Node]) -> Policy {
    Policy::decode(&mut &nodes.encode()[..]).unwrap()
}

fn raw<T: Decode>(bytes: &[u8]) -> T {
    T::decode(&mut &bytes.encode()[..]).unwrap()
}

#[test]
fn each_spelling_reads_as_its_canonical_text() {
    for (text, canonical) in [
        ("Auditor", "auditor"),
        ("x or y and z", "x or (y and z)"),
        ("x AND y Or z", "(x and y) or z"),
        ("x&&(y||z)", "x and (y or z)"),
        ("(x and y) and z", "(x and y) and z"),
        ("((x))", "x"),
        ("1 of (x)", "x"),
        ("1 of (x, y)", "x or y"),
        ("2 OF(x,y)", "x and y"),
        ("2 of (w or x, y && z, 2 of (p, q, r))", "2 of (w or x, y and z, 2 of (p, q, r))"),
        ("Android or Notary or Offshore", "android or notary or offshore"),
        ("mail:x+y@example.org and tier=gold/2.1_b-c", "mail:x+y@example.org and tier=gold/2.1_b-c"),
        ("1999 and 2", "1999 and 2"),
        ("'Or' and \"not\" and 'of' and '='", "\"or\" and \"not\" and \"of\" and \"=\""),
        ("“ Field Engineer ” or ‘on call’ or „R&D“", "\"field engineer\" or \"on call\" or \"r&d\""),
        ("\"O'Neill\"", "\"o'neill\""),
        ("\u{feff} x\r\n\tand\u{a0}y\u{200b}\n", "x and y"),
        ("MALMO\u{308} or 監査 or हिन्दी", "malmö or 監査 or हिन्दी"),
    ] {
        assert_eq!(policy(text).to_string(), canonical);
        assert_eq!(policy(canonical), policy(text));
        assert_eq!(policy(text).check(&PolicyLimits::STANDARD, 1), Ok(()));
    }
}

#[test]
fn a_run_of_one_operator_is_one_gate() {
    assert_eq!(policy("x and y and z").nodes()[0], Node::Gate { threshold: 3, children: 3 });
    assert_eq!(policy("x or y || z").nodes()[0], Node::Gate { threshold: 1, children: 3 });
}

#[test]
fn a_syntax_error_names_its_cause_and_position() {
    use Syntax::*;
    for (text, position, cause) in [
        ("field engineer", 7, MissingOperator { left: "field".into(), right: "engineer".into() }),
        ("é (y)", 3, MissingOperator { left: "é".into(), right: "(".into() }),
        ("2 of (x y, z)", 9, MissingOperator { left: "x".into(), right: "y".into() }),
        ("x ||", 3, NothingFollows { after: "||".into() }),
        ("or x", 1, MissingName { found: "or".into() }),
        ("x and ()", 8, MissingName { found: ")".into() }),
        ("2 of (x, y,)", 12, MissingName { found: ")".into() }),
        ("x and (y or z", 7, UnclosedParenthesis),
        ("(x) or y)", 9, UnopenedParenthesis),
        (")", 1, UnopenedParenthesis),
        ("x or “on call", 6, UnclosedQuote),
        ("x or ' '", 6, EmptyName),
        ("(x, y)", 3, CommaOutsideThreshold),
        ("0 of (x, y, z)", 1, ThresholdOutOfRange { children: 3 }),
        ("w or 4 of (x, y, z)", 6, ThresholdOutOfRange { children: 3 }),
        ("99999999999999999999 of (x)", 1, ThresholdOutOfRange { children: 1 }),
        ("2 of x, y", 1, IncompleteThreshold),
        ("two of (x, y)", 5, IncompleteThreshold),
        ("level>=3", 6, Comparison),
        ("tier = gold", 6, Comparison),
        ("x != y", 3, Comparison),
        ("NOT x", 1, Negation),
        ("x && !y", 6, Negation),
        ("r&d", 2, HalfOperator { operator: '&' }),
        ("c#", 2, NeedsQuotes { character: '#' }),
        ("x\u{1b}[2J", 2, ForbiddenCharacter { character: '\u{1b}' }),
        ("\"x\u{202e}y\"", 1, ForbiddenCharacter { character: '\u{202e}' }),
        ("'say \"x\"'", 1, ForbiddenCharacter { character: '"' }),
    ] {
        let error = text.parse::<Policy>().unwrap_err();
        assert!(!error.to_string().contains(char::is_control));
        assert_eq!(error, PolicyError::Syntax { position, cause }, "{text:?}");
    }
    assert_eq!(" \r\n".parse::<Policy>(), Err(PolicyError::Empty));
}

#[test]
fn random_policies_evaluate_print_and_encode_faithfully() {
    let rng = &mut rng(1);
    for _ in 0..500 {
        let held = random_names(rng);
        let (text, satisfied) = random_policy(rng, 4, &held);
        let parsed = policy(&text);
        assert_eq!(parsed.is_satisfied_by(&Attributes::from_names(&held).unwrap()), satisfied, "{text} {held:?}");
        assert_eq!(policy(&parsed.to_string()), parsed);
        assert_eq!(from_nodes(parsed.nodes()), parsed);
    }
}

#[test]
fn each_limit_holds_at_its_value_and_is_named_beyond() {
    let check = |text: &str| policy(text).check(&PolicyLimits::STANDARD, 4);
    assert_eq!(check(&names(256, " and ")), Ok(()));
    assert_eq!(check(&names(257, " and ")), Err(PolicyError::TooManyLeaves { found: 257, limit: 256 }));
    assert_eq!(check(&nested(32)), Ok(()));
    assert_eq!(check(&nested(33)), Err(PolicyError::TooDeep { limit: 32 }));
    assert_eq!(check(&"é".repeat(64)), Ok(()));
    assert_eq!(check(&"x".repeat(129)), Err(PolicyError::NameTooLong { found: 129, limit: 128 }));
    assert_eq!(check("x or x or x or X"), Ok(()));
    let repeats = PolicyError::TooManyRepeats { name: "x".into(), found: 5, limit: 4 };
    assert_eq!(check("x or x or x or X or 'x'"), Err(repeats));

    let check = |text: &str| credentials(text).check(&PolicyLimits::STANDARD);
    assert_eq!(check(&names(256, ",")), Ok(()));
    assert_eq!(check(&names(257, ",")), Err(PolicyError::TooManyAttributes { found: 257, limit: 256 }));
    assert_eq!(
        check(&format!("x @ {}", "y".repeat(129))),
        Err(PolicyError::NameTooLong { found: 129, limit: 128 })
    );
}

#[test]
fn text_beyond_the_formats_capacity_is_refused_by_name() {
    let refusal = |text: String| text.parse::<Policy>().unwrap_err();
    assert_eq!(policy(&format!("2 of ({})", names(1024, ","))).leaves(), 1024);
    assert_eq!(policy(&policy(&nested(128)).to_string()), policy(&nested(128)));
    assert_eq!(refusal(names(70_000, " or ")), PolicyError::TooManyLeaves { found: 70_000, limit: 1024 });
    assert_eq!(refusal("(".repeat(100_000)), PolicyError::TooDeep { limit: 128 });
    assert_eq!(refusal("x".repeat(513)), PolicyError::NameTooLong { found: 513, limit: 512 });
    let too_many = PolicyError::TooManyAttributes { found: 1025, limit: 1024 };
    assert_eq!(names(1025, ",").parse::<Attributes>(), Err(too_many));
}

#[test]
fn a_decoded_policy_that_is_not_a_tree_is_refused_and_harmless() {
    let (leaf, gate) = (|| Node::Leaf(raw(b"x")), |threshold, children| Node::Gate { threshold, children });
    for nodes in [
        vec![],
        vec![leaf(), leaf()],
        vec![gate(1, 2), leaf()],
        vec![gate(0, 2), leaf(), leaf()],
        vec![gate(3, 2), leaf(), leaf()],
        vec![gate(1, 1), leaf()],
        vec![gate(0, 0)],
        vec![gate(1, u16::MAX), leaf()],
    ] {
        let policy = from_nodes(&nodes);
        assert_eq!(policy.check(&PolicyLimits::STANDARD, 4), Err(PolicyError::MalformedTree));
        assert!(!policy.is_satisfied_by(&"x".parse().unwrap()));
        assert_eq!(policy.to_string(), "<malformed policy>");
    }
    assert_eq!(from_nodes(&vec![gate(1, 2); 2048]).tree(), Err(PolicyError::TooDeep { limit: 128 }));
}

#[test]
fn decoded_names_must_be_canonical_and_print_safely() {
    let limits = &PolicyLimits::STANDARD;
    for name in [&b"X"[..], b" x", b"\xff", "o\u{308}".as_bytes()] {
        assert_eq!(from_nodes(&[Node::Leaf(raw(name))]).check(limits, 4), Err(PolicyError::NotCanonical));
    }
    assert_eq!(raw::<Attribute>(b"").check(limits), Err(PolicyError::EmptyName));
    assert_eq!(raw::<Attribute>(b"x\ny").check(limits), Err(PolicyError::ForbiddenCharacter { character: '\n' }));
    assert_eq!(raw::<Attribute>(b"\x1b[2J").to_string(), "\\u{1b}[2J");
    assert_eq!(raw::<Identity>(b"x//y").check(limits), Err(PolicyError::EmptyIdentityPart));
    for unsorted in [["y", "x"], ["x", "x"]] {
        let attributes = Attributes::decode(&mut &unsorted[..].encode()[..]).unwrap();
        assert_eq!(attributes.check(limits), Err(PolicyError::NotSorted));
    }
}

#[test]
fn attribute_lists_read_as_people_write_them() {
    let expected = Attributes::from_names(["eu", "field engineer", "o'neill", "r&d, north"]).unwrap();
    for text in [
        "eu,field engineer,o'neill,\"r&d, north\"",
        "\u{feff} “R&D, North” , EU,, Field Engineer\u{a0},O'Neill, eu,\r\n",
        "eu\r\nfield engineer\ro'neill\n'r&d, north'\n",
        "eu;\"field engineer\"\to'neill;‘r&d, north’",
        &expected.to_string(),
    ] {
        assert_eq!(text.parse(), Ok(expected.clone()), "{text:?}");
    }
    assert_eq!(" ".parse(), Ok(Attributes::default()));
    for (text, position, cause) in [
        ("'x' y", 5, Syntax::MissingComma),
        ("x \"y\"", 3, Syntax::MissingComma),
        ("x, 'y", 4, Syntax::UnclosedQuote),
        ("x || y", 3, Syntax::NeedsQuotes { character: '|' }),
        ("x\0", 2, Syntax::ForbiddenCharacter { character: '\0' }),
        ("malm\u{fffd}", 5, Syntax::ForbiddenCharacter { character: '\u{fffd}' }),
    ] {
        assert_eq!(text.parse::<Attributes>(), Err(PolicyError::Syntax { position, cause }), "{text:?}");
    }
}

#[test]
fn an_identity_allows_itself_and_what_lies_below() {
    let allows = |held| access("x @ Acme / EU").allows(&credentials(held));
    assert!(allows("x @ acme/eu") && allows("x @ acme/eu/ops"));
    for held in ["x", "x @ acme", "x @ acme/europe", "x @ other/acme/eu", "y @ acme/eu", "x, acme/eu"] {
        assert!(!allows(held), "{held}");
    }
    assert!(access("x").allows(&credentials("x @ acme")));
    for path in ["", "/acme", "acme/", "acme/ /eu"] {
        assert_eq!(path.parse::<Identity>(), Err(PolicyError::EmptyIdentityPart));
    }
}

#[test]
fn json_and_wire_forms_are_frozen() {
    let (access, credentials) = (access("x and 'y z' @ p/q"), credentials("y z, x"));
    let json = r#"[{"policy":"x and \"y z\"","identity":"p/q"},{"attributes":["x","y z"],"identity":null}]"#;
    assert_eq!(serde_json::to_string(&(&access, &credentials)).unwrap(), json);
    assert_eq!(access.encode(), b"\x0c\x01\x02\0\x02\0\0\x04x\0\x0cy z\x01\x0cp/q");
    assert_eq!(credentials.encode(), b"\x08\x04x\x0cy z\0");
    assert_exact_encoding(&access);
    assert_exact_encoding(&credentials);
    assert_eq!(serde_json::from_str::<(Access, Credentials)>(json).unwrap(), (access, credentials));
}

use crate::{query, word};
use cdedit_search::{Query, QueryError, Verdict, limits};
use rand::{Rng, SeedableRng, rngs::StdRng, seq::SliceRandom};

#[test]
fn any_of_a_persons_identifiers_finds_them_and_the_surest_counts() {
    let anna = Query::new(["Anna Holm", "anna@example.org", "K-5210"]).unwrap();
    let contents = ["Anna Holm", "anna@example.org", "K-5210-2 and K-5210", "K-5210-2", "Tom Holm"];
    assert_eq!(contents.map(|it| word(anna.search(it.as_bytes()))), ["match", "match", "match", "joined", "clear"]);
}

#[test]
fn a_query_that_would_match_anything_is_refused_and_none_prints() {
    for blank in ["", " \t", "\u{a0}", "\u{301}\u{200b}", "-", "\"\""] {
        assert_eq!(Query::new(["Anna", blank]).err(), Some(QueryError::Blank));
    }
    assert_eq!(Query::new([""; 0]).err(), Some(QueryError::Blank));
    assert_eq!(Query::new(["Anna\nBea"]).err(), Some(QueryError::SeveralLines));
    assert_eq!(Query::new(["a".repeat(limits::IDENTIFIER_BYTES + 1)]).err(), Some(QueryError::TooLong));
    assert_eq!(Query::new(["a"; limits::IDENTIFIERS + 1]).err(), Some(QueryError::TooMany));
    assert_eq!(query("Anna").in_field(" ").err(), Some(QueryError::BlankField));
    assert_eq!(format!("{:?} {:?}", query("Anna\r\n"), query("Anna").search(b"Anna")), "Query(..) Match");
}

#[test]
fn an_identity_is_frozen_since_it_names_a_journal() {
    let identity = |query: Query| query.identities().next().unwrap().to_vec();
    assert_eq!(identity(query(" RENÉE  D")), b"\x1crenee d\0\x01");
    assert_eq!(identity(query("Renee D").in_field("Name").unwrap().in_part()), b"\x1crenee d\x01\x10name\0");
}

#[test]
fn an_excerpt_shows_the_match_as_it_is_written() {
    let excerpt = |content: &str| match query("renee").search(content.as_bytes()) {
        Verdict::Match { excerpt } => excerpt,
        other => panic!("{other:?}"),
    };
    assert_eq!(
        excerpt("[{\"id\": 1}, {\"id\": 2, \"name\":\n  \"Ren\\u00e9e\", \"town\": \"Bern\"}, {\"id\": 3}]"),
        "id: 2, name: Renée, town: Bern"
    );
    for filler in ["größer  ", "语言", "a\n\n\n"] {
        let long = excerpt(&format!("{0} RENÉE {0}", filler.repeat(300)));
        assert!(
            long.starts_with('…') && long.contains(" RENÉE ") && long.ends_with('…') && long.chars().count() < 103,
            "{long}"
        );
    }
}

#[test]
fn no_content_panics_and_a_whole_word_is_also_a_part() {
    let pieces = [
        "{", "}", "[", "]", "\"", "\\", "\\u", "d83d", ":", "name", "Anna", "Holm", " ", "\0", "é", "\u{301}",
        "\n", ",", "<a>", "</a>", "-", "?", "@", "+", "12", "3456789", ".", "王", "伟", "\u{1f}", "\u{200b}", "%4",
        "&#", "=",
    ];
    let texts = ["Anna", "Anna Holm", "Holm, Anna", "123456789", "anna@holm.name", "王伟", "Anna-12"];
    let queries = Vec::from_iter(
        texts
            .iter()
            .flat_map(|text| [query(text), query(text).in_field("name").unwrap()])
            .map(|it| [it.clone(), it.in_part()]),
    );
    let (rng, mut found) = (&mut StdRng::seed_from_u64(1), 0);
    for _ in 0..20_000 {
        let content = String::from_iter((0..rng.gen_range(0..12)).map(|_| *pieces.choose(rng).unwrap()));
        let document = cdedit_search::Document::read(content.as_bytes());
        assert_ne!(document.obstacle(), Some(cdedit_search::Obstacle::Damaged), "{content:?}");
        for [whole, part] in &queries {
            if word(whole.judge(&document).verdict) == "match" {
                found += 1;
                assert_eq!(word(part.judge(&document).verdict), "match", "{content:?}");
            }
        }
    }
    assert!(found > 500, "{found}");
}

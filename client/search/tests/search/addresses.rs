use crate::check;

#[test]
fn an_address_stands_whole_or_is_another() {
    let keane = "keane@example.org";
    check(
        "match",
        &[(
            keane,
            &[
                "Write to <Keane@example.org>, please",
                "or keane@example.org.",
                "'keane@example.org'",
                "to=keane@example.org&x=1",
                "mailto:keane%40example.org",
                "keane&#64;example.org",
                "- keane@example.org",
                "a@example.org,keane@example.org",
            ],
        )],
    );
    check(
        "clear",
        &[
            (
                keane,
                &[
                    "sean.o'keane@example.org",
                    "sean.o’keane@example.org",
                    "jo.keane@example.org",
                    "sean__keane@example.org",
                    "_keane@example.org",
                    "mckeane@example.org",
                    "keane@example.org.uk",
                    "keane@example.org-mail.net",
                    "kea.ne@example.org",
                    "keane example org",
                ],
            ),
            ("müller@example.org", &["mueller@example.org"]),
        ],
    );
    check("joined", &[(keane, &["_keane@example.org_", "keane@example.org.Thanks", "see...keane@example.org"])]);
    check("spelling", &[(keane, &["keane+shop@example.org", "kea\nne@example.org"])]);
    check("match", &[("_keane@example.org", &["_keane@example.org"])]);
}

use crate::{check, query, word};

#[test]
fn what_people_take_for_one_name_is_one() {
    for (one, other) in [
        ("Renée", "RENEE"),
        ("Strauß", "strauss"),
        ("STRAUẞ", "Strauss"),
        ("İpek Işık", "ipek isik"),
        ("Søren Łęcki", "Soren Lecki"),
        ("O’Brien", "o'brien"),
        ("Anne‑Marie", "Anne-Marie"),
        ("Ana\u{a0}\u{a0}Lima", " ana \t lima "),
        ("Ha\u{ad}n\u{200d}na", "Hanna"),
        ("Han\u{200b}na", "Hanna"),
        ("Ｓｏﬁａ", "Sofia"),
        ("مُحَمَّد", "محمد"),
        ("Jürgen Müller", "Juergen Mueller"),
        ("Jürgen Müller", "JURGEN MUELLER"),
        ("Mu\u{308}ller", "Mueller"),
        ("Håkon Sørby", "Haakon Soerby"),
        ("Samuel Bär", "Samuel Baer"),
        ("Lucia Ferrer Nadal", "Lucia Ferrer-Nadal"),
        ("Anna Holm", "Anna\u{200b}Holm"),
        ("森川陽菜", "森川\u{3000}陽菜"),
        ("김철수", "김 철수"),
        ("ジョン・スミス", "ジョン スミス"),
        ("کیان کریمی", "كيان كريمي"),
        ("علی\u{200c}رضا کریمی", "علی رضا کریمی"),
        ("J. R. Holm", "J.R. Holm"),
    ] {
        check("match", &[(one, &[other]), (other, &[one])]);
    }
}

#[test]
fn a_name_is_a_match_among_other_words() {
    check(
        "match",
        &[
            (
                "Anna",
                &[
                    "Anna's",
                    "(anna)",
                    "Joanna, Anna",
                    r"C:\anna",
                    "/home/anna/cv",
                    "Anna¹",
                    "anna.pdf",
                    "Anna—yes",
                    "Regards,\nAnna",
                ],
            ),
            (
                "Anna Holm",
                &[
                    "Dear Anna Holm,",
                    "Dear Mrs Anna Holm",
                    "seen by Dr. Anna Holm today",
                    "Patient Anna Holm was seen",
                    "Invoice Anna Holm",
                    "Guten Tag Anna Holm",
                    r#"{"note": "Call Anna Holm"}"#,
                    "Anna\r\nHolm",
                    "Anna Holm\nHigh Street 1",
                    "Anna Holm\tBern",
                    "Name: Anna Holm Born: 1990",
                    "la lettre d'Anna Holm",
                    "Dear\u{200b}Anna\u{200b}Holm\u{200b}and",
                    "Anna Ho-\nlm",
                    "Is it Anna Holm?",
                ],
            ),
            ("van Dijk", &[r#"{"name": "Anna van Dijk"}"#]),
            ("Holm", &["Anna Holm", r#"{"name": "Anna Holm"}"#]),
            ("王伟", &["客户王伟先生", "姓名：王伟", "王伟的信"]),
            ("森川陽菜", &["森川陽菜様", "本日は森川陽菜さんが", "森川\n陽菜"]),
            ("김철수", &["김철수님께", "김철수는 왔다"]),
        ],
    );
}

#[test]
fn another_name_is_clear() {
    check(
        "clear",
        &[
            ("Anna", &["Joanna", "Hanna", "Annabel", "Éanna", "Łanna", "Annaïs", "Anna2", "Ann and", "Is it Ann?"]),
            (
                "Anna Holm",
                &[
                    "Hanna Holm",
                    "Anna Holmberg",
                    "Anna Holms",
                    "Anna Berg and Tom Holm",
                    "Anna Berg, Tom Holm",
                    "Anna went to Holm",
                    r#"{"name": "Anna Berg", "doctor": "Tom Holm"}"#,
                    r#"{"first": "Anna", "last": "Berg", "doctor": "Tom Holm"}"#,
                    r#"[{"first": "Anna", "last": "Berg"}, {"first": "Tom", "last": "Holm"}]"#,
                    "first,last\nAnna,Berg\nTom,Holm\n",
                ],
            ),
            ("Michael Mueller", &["Michal Mueller", "Michael Muller"]),
            ("Samul", &["Samuel"]),
            ("Jörg Baer", &["Jörg Bar"]),
            ("Stålaa", &["Ståla"]),
            ("José Luis García", &["José María García"]),
            ("Eva Gil Soler", &["Eva Soler Peña", "eva.soler.pena", r#"{"first": "Eva", "last": "Soler Peña"}"#]),
            ("王伟", &["伟王"]),
            ("Sean O'Keane", &["Sean Keane"]),
            ("कमल", &["कोमल", "कमला"]),
            ("タカ", &["タガ"]),
        ],
    );
}

#[test]
fn a_name_that_is_joined_to_more_is_only_possible() {
    check(
        "joined",
        &[
            ("mika", &["mika.holm", "mika_h", "mika@example.org", "Jo\u{200b}mika"]),
            ("Keane", &["Sean O'Keane"]),
            (
                "Renée Dubois",
                &[
                    "Renée Dubois-Martin",
                    "Marie-Renée Dubois",
                    "Renée Dubois-\nMartin",
                    "scan_Renee Dubois",
                    "Renée Dubois1 said",
                ],
            ),
            ("Lucia Ferrer", &["Dear Lucia Ferrer Nadal,", r#"["LUCIA FERRER NADAL"]"#, "Lucia Ferrer de Nadal"]),
            (
                "Anna Holm",
                &[
                    r#"{"name": "Maria Anna Holm"}"#,
                    r#"{"first": "Maria Anna", "last": "Holm"}"#,
                    r#"{"first": "Anna", "last": "Holm Berg"}"#,
                    "Dear Maria Anna Holm,",
                    "a letter to Maria Anna Holm",
                    "Anna Holms Akte",
                    "This line is long enough to have been wrapped after Anna Holm\nBerg was seen.",
                ],
            ),
            ("Thomas Martin", &["Peter Thomas\nMartin Berg"]),
            ("王伟", &["王伟明", "小王伟"]),
            ("Elif Aydın", &[r#"{"ad soyad": "Ali Elif Aydın"}"#, "that ALI ELIF AYDIN was seen"]),
            ("کاوه بیات", &["بیمار، سارا کاوه بیات، روز"]),
            ("井上ひかり", &["井上ひかり子"]),
            ("Jean Pierre", &["Dubois, Jean-Pierre", r#"{"first": "Jean-Pierre", "last": "Dubois"}"#]),
            ("Will James", &["that Will James O'Keane was", r#"{"first": "Will James", "last": "Adams"}"#]),
            ("یاسمن زارعی", &[r#"{"name": "مینا رضا یاسمن زارعی"}"#]),
            ("林愛", &["小林 愛", "これは折り返されるほど長い行であり、このたび小\n林愛さんが"]),
            ("김민", &["김민수", "김민은"]),
            ("کریمی", &["لكريمي", "کریمی\u{200c}نژاد"]),
        ],
    );
    assert_eq!(word(query("Anna").in_part().search(b"Joanna-Lena")), "match");
}

#[test]
fn a_name_can_be_turned_or_stand_in_two_fields_that_hold_nothing_else() {
    let forms = [
        "Dubois, Renée",
        "To\nDUBOIS, Renee\nHigh Street",
        r#"{"name": "Dubois,Renée"}"#,
        r#"{"name": "Dubois^Renee"}"#,
        r#"{"id": 1, "first": "Renée", "last": "Dubois", "town": "Bern"}"#,
        r#"{"Nachname": "Dubois", "Vorname": "Renée"}"#,
        r#"{"first": "Renée", "middle": "", "title": null, "last": "Dubois"}"#,
        r#"{"a": "Dubois", "b": "Renée"}"#,
        r#"{"name": [{"family": "Dubois", "given": ["Renée"]}]}"#,
        "id;first;last\n1;Tom;Holm\n2;Renée;Dubois\n",
        "<person><given>Renée</given>\n <family>Dubois</family></person>",
        r#"<person first="Renée" last="Dubois"/>"#,
    ];
    check(
        "match",
        &[
            ("Renée Dubois", &forms),
            ("Dubois, Renée", &forms),
            ("Dubois, Renée", &["Dear Renée Dubois"]),
            ("Lucia Ferrer Nadal", &["Ferrer Nadal, Lucia", r#"{"first": "Lucia", "last": "Ferrer-Nadal"}"#]),
            ("高磊", &[r#"{"名": "磊", "姓": "高"}"#]),
            ("Anna Maria Holm", &[r#"{"first": "Anna", "middle": "Maria", "last": "Holm"}"#]),
            ("森川陽菜", &[r#"{"姓": "森川", "名": "陽菜"}"#, r#"{"last": "森川", "first": "陽菜"}"#]),
        ],
    );
}

#[test]
fn a_name_whose_words_are_scattered_is_only_possible() {
    check(
        "scattered",
        &[
            (
                "Anna Holm",
                &[
                    "Holm Anna",
                    "Name: Holm, Anna",
                    "Anna Maria Holm",
                    "Anna M. Holm",
                    "Anna van der Holm",
                    "Holm, Maria Anna",
                    r#"{"first": "Anna", "born": "1990", "last": "Holm"}"#,
                    r#"{"first": "Anna", "middle": "Maria", "last": "Holm"}"#,
                    r#"{"first": "Maria", "middle": "Anna", "last": "Holm"}"#,
                    r#"{"given": ["Maria", "Anna"], "family": "Holm"}"#,
                    r#"{"apellido": "Berg", "a": "Anna", "b": "Holm", "segundo_apellido": "Ek"}"#,
                    r#"["Anna", "Holm"]"#,
                    r#"[{"key": "first", "value": "Anna"}, {"key": "last", "value": "Holm"}]"#,
                    "First name: Anna\nSurname: Holm",
                    "we then saw Anna\nPage 1 of 2\nHolm again",
                ],
            ),
            (
                "Thomas Martin",
                &[r#"{"first": "Martin", "last": "Thomas"}"#, r#"{"last": "Thomas", "first": "Martin"}"#],
            ),
            ("Anna Maria Holm", &["Anna Holm", "Anna M. Holm"]),
            ("森川陽菜", &[r#"{"姓": "森川", "セイ": "モリカワ", "名": "陽菜"}"#]),
        ],
    );
    check(
        "spelling",
        &[("Anna Holm", &["anna.holm", "AnnaHolm", "Anna, Holm", "A n n a H o l m"]), ("O'Brien", &["OBrien"])],
    );
}

#[test]
fn a_columns_name_is_no_match() {
    check(
        "clear",
        &[(
            "Ward",
            &[
                r#"{"name": "Tom Holm", "ward": "B"}"#,
                r#"{"Id": "7", "Ward": "3"}"#,
                r#"{"id": 7, "ward": 3}"#,
                r#"{"patient": {"name": "Tom", "ward": "B"}}"#,
                r#"{"id": 1, "ward": {"floor": 2}}"#,
                "name,ward\nTom,B\n",
                "name, born, ward\nTom, 1990, B\n",
                "Report\n\nname,born,ward\nTom,1990,B\n",
                "Name;Ward;Born\nTom;B;1990\n",
                "<visit><ward>B</ward></visit>",
                r#"<p class="ward">B</p>"#,
            ],
        )],
    );
    check(
        "label",
        &[
            (
                "Ward",
                &[
                    r#"{"Ward": {"age": 3}, "Holm": {"age": 4}}"#,
                    r#"{"phones": {"ward": "555 0143", "holm": "555 0144"}}"#,
                    r#"{"notes": {"Ward": "late"}}"#,
                    r#"{"Ward": 3, "Holm": 4}"#,
                    r#"{"ward": "B",}"#,
                    "Name: Tom\nWard: B",
                    "Ward,Tom\nHolm,Ann\n",
                    "Name\tWard\nTom",
                    "Name, Ward, Town",
                    "ward\nA\nB\n",
                    r#"<row><field name="ward">B</field></row>"#,
                ],
            ),
            ("Anna Holm", &[r#"{"Anna Holm": "late"}"#, "day,Anna Holm,Tom Berg\n1,early,late\n"]),
        ],
    );
    check(
        "match",
        &[("Ward", &[r#"{"name": "Ward", "ward": "B"}"#, "name,ward\nTom Ward,B\n", "Dear Mr Ward,\nthanks, Tom"])],
    );
}

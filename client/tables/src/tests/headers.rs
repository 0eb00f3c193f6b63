//! Which line is the header.

use super::*;

/// Checks the first key and the number of rows of each file, and reports all that differ.
#[track_caller]
fn assert_read(cases: &[(&str, &str, usize)]) {
    let wrong = |(file, key, count): &(&str, &str, usize)| match read_with(file, &ReadOptions::default()) {
        Ok((rows, _)) if rows.len() == *count && rows[0].json.starts_with(&format!("{{\"{key}\":")) => None,
        other => Some(format!("{file:?}: {:?}\n", other.map(|(rows, _)| rows))),
    };
    let wrong: String = cases.iter().filter_map(wrong).collect();
    assert!(wrong.is_empty(), "{wrong}");
}

const LIKE_A_ROW: &str = "nothing sets it apart from the lines below it";

#[test]
fn a_first_row_is_never_taken_for_the_header() {
    let refused = |cause, files: &[&str]| {
        assert_refused(&Vec::from_iter(files.iter().map(|file| (file, NoHeader { line: 1, cause }))));
    };
    refused(
        "it has an e-mail address",
        &[
            "Ada Brook,ada@example.org\nLeo Marsh,leo@example.org\n",
            "Ada Brook,ada@example.org\n",
            "ada@example.org\nleo@example.org\n",
            "Ada Brook <ada@example.org>\nLeo Marsh <leo@example.org>\n",
        ],
    );
    refused(
        LIKE_A_ROW,
        &[
            "Ada Brook\nLeo Marsh\nEva Stone\n",
            "Ada\nLeo\nEva\n",
            "Ada Brook,Leeds\nLeo Marsh,York\n",
            "Brook;Ada;Leeds\nMarsh;Leo;York\nStone;Eva;Bath\n",
            "\"Brook, Ada\",Leeds\n\"Marsh, Leo\",York\n",
            "ada,leeds\nleo,york\n",
            "BROOK,ADA\nMARSH,LEO\n",
            "ada_brook,admin\nleo_marsh,editor\n",
            "Ada Ward,Manager\nLeo Marsh,Cook\n",
            "Ward,Ada,Nurse\nMarsh,Leo,Cook\n",
            "Ward,Ada,Patient\nMarsh,Leo,Visitor\n",
            "Ada Price,Kansas City\nLeo Marsh,York\n",
            "Ada Brook,email\nLeo Marsh,post\nEva Stone,phone\n",
            "Ada Brook,Sales,active\nLeo Marsh,Kitchen,left\n",
            "Ada Brook,Data Protection Officer,Legal Department\nLeo Marsh,Cook,Kitchen\n",
            "Ada Brook,Rose Cottage\nLeo Marsh,12 High Street\n",
            "Ada Brook,4 Mill Road\nLeo Marsh,12 High Street\n",
            "Ada Brook,unknown\nLeo Marsh,1990-02-03\n",
            "Ada Brook,not given\nLeo Marsh,leo@example.org\nEva Stone,eva@example.org\n",
            "Ada Brook,Legal Department,Account Manager\nLeo Marsh,Kitchen,Head Cook\n",
            "Ada Brook,7 March 1984\nLeo Marsh,23 June 1991\n",
            "Ada Brook,07.03.1984\nLeo Marsh,\n",
            "Ada,3 May 1990\nLeo,1984-03-07\n",
            "Ada,new address,withdrawn\nLeo,call first,yes\n",
            "Ada,Teacher,no\nLeo,Cook,granted\n",
            "Ada,left\nLeo,2021\n",
            "Brook,Product Owner,New York\nMarsh,Head Cook,Leeds\n",
            "ada,phone\nleo,laptop\n",
            "Ada,Pending review\nLeo,2020-01-01\n",
            "Ward,Nurse\nMarsh,Cook\n",
            "Day,no phone number\nMarsh,call first\n",
            "ID-0041,Ada\nID-0042,Leo\n",
            "P1,Ada,yes\nP2,Leo,no\n",
            "Ada Brook,F,A\nLeo Marsh,M,B\n",
            "Ada,Leeds\nLeo van Marsh,New York\nEva de Stone,Los Angeles\n",
            "Анна Иванова,Москва\nПётр Орлов,Казань\n",
            "山田花子,東京\n佐藤一郎,大阪\n",
            "Name,Ada Brook\nCity,Leeds\nRole,Cook\n",
        ],
    );
    refused(
        "it has a number",
        &[
            "Ada Brook,1984\nLeo Marsh,1991\n",
            "Ada,1984,2020\nLeo,1991,2021\n",
            "Ada,1,2,3\nLeo,2,2,1\n",
            "Ada Brook,+44 20 7946 0000\nLeo Marsh,+44 20 7946 0001\n",
            "1,Ada\n2,Leo\n",
        ],
    );
    refused("it has a date or a time", &["Ada,07.03.1984\nLeo,23.06.1991\n"]);
    refused("one of its cells comes again in the same column", &["Patient,Ada\nVisitor,Leo\nPatient,Eva\n"]);
    let below_title = |line, cause| NoHeader { line, cause };
    assert_refused(&[
        (
            "Members\n\nAda Brook,ada@example.org\nLeo Marsh,leo@example.org\n",
            below_title(3, "it has an e-mail address"),
        ),
        ("Members,,\nAda Brook,Leeds,Cook\nLeo Marsh,York,Baker\n", below_title(2, LIKE_A_ROW)),
        ("Ada Brook,,,\nLeo Marsh,Cook,York,41\nEva Stone,Baker,Bath,39\n", below_title(2, "it has a number")),
        ("Ada Brook,,Leeds\nLeo Marsh,leo@example.org,York\n", below_title(2, "it has an e-mail address")),
        ("# members\nAda Brook,Leeds\nLeo Marsh,York\n", below_title(2, LIKE_A_ROW)),
        ("Members\nAda Brook,Leeds\nLeo Marsh,York\n", below_title(2, LIKE_A_ROW)),
    ]);
}

#[test]
fn a_header_that_a_row_could_be_is_refused_until_its_line_is_named() {
    for (file, line, cause) in [
        ("jina,mji\nAda Brook,Leeds\n", 1, LIKE_A_ROW),
        ("Members\nAda Brook\n", 1, LIKE_A_ROW),
        ("name,2023,2024\nAda,2000,1950\n", 1, "it has a number"),
        ("pupil,1,2,3\nAda Brook,4,5,3\n", 1, "it has a number"),
        ("name,\nAda,Leeds\n", 2, LIKE_A_ROW),
    ] {
        assert_refused(&[(file, NoHeader { line, cause })]);
        assert_eq!(json_with(file, |options| options.header_line = Some(1)).len(), 1);
    }
}

#[test]
fn an_ordinary_header_needs_no_option() {
    assert_read(&[
        ("Name,City\nAda Brook,Leeds\nLeo Marsh,York\n", "Name", 2),
        ("First Name,Last Name\nAda,Brook\n", "First Name", 1),
        ("Full Name,Favourite Biscuit\nAda Brook,Custard Cream\n", "Full Name", 1),
        ("Employee,Line Manager\nAda Brook,Leo Marsh\nEva Stone,Leo Marsh\n", "Employee", 2),
        ("Patient,Ward\nAda Brook,North\nLeo Marsh,South\n", "Patient", 2),
        ("Given,Job,ExtraRows\nAda,Teacher,new address\nLeo,Nurse,no phone number\n", "Given", 2),
        ("user,group\nada,staff\nleo,admin\n", "user", 2),
        ("Patient,Trade\nAda Brook,Teacher\nLeo Marsh,Baker\n", "Patient", 2),
        ("Vorname;Wohnort\nAda;Köln\n", "Vorname", 1),
        ("Prénom;Ville\nAda;Lyon\n", "Prénom", 1),
        ("Фамилия;Город\nОрлов;Казань\n", "Фамилия", 1),
        ("氏名,住所\n山田花子,東京\n", "氏名", 1),
        ("Jina,Umri\nAda Brook,41\n", "Jina", 1),
        ("Jina,Barua\nAda,ada@example.org\n", "Jina", 1),
        ("Account Holder,City\nAda Brook,Leeds\nLeo Marsh,York\n", "Account Holder", 2),
        ("KD_NR,KD_BEZ\nK1001,Ada Brook\n", "KD_NR", 1),
        ("email\nada@example.org\n", "email", 1),
        ("Name\nAda Brook\nLeo Marsh\n", "Name", 2),
        ("Full name\n\"Brook, Ada\"\n\"Marsh, Leo\"\n", "Full name", 2),
        ("Home address\n4 Mill Road\n12 High Street\n", "Home address", 2),
        ("note\nCalled: no answer\nWrote: by post\n", "note", 2),
        ("name,2023,2024\nAda,20,30\n", "name", 1),
        ("name,2023,2024\nAda,paid,due\nLeo,,paid\n", "name", 2),
        ("Country,2024\nPeru,33\n", "Country", 1),
        ("Member,2023/24,2024/25\nAda,20,30\n", "Member", 1),
        ("name,2026-01-05,2026-01-12,2026-01-19\nAda,x,,\nLeo,,x,\n", "name", 2),
        ("name,Jan-24,Feb-24\nAda,1,2\n", "name", 1),
        ("id,Q1,Q2,address1\n1,4,5,flat2\n", "id", 1),
        ("#,name\n1,Ada\n", "#", 1),
        ("# name,email\nAda,ada@example.org\n", "# name", 1),
        ("Name:,City:\nAda,Leeds\n", "Name:", 1),
        ("name, city\n\nAda Brook,Leeds\nLeo Marsh,York\n", "name", 2),
        ("name, city\nAda Brook, Leeds\nLeo Marsh, York\n", "name", 2),
        ("name,city,,,,\nAda,Leeds,,,,\nLeo,York,left,2021,x,y\n", "name", 2),
        ("name,city,,\nAda,Leeds,left,2021\nLeo,York,left,2022\n", "name", 2),
        (",score\n0,1.5\n1,2.5\n", "column 1", 2),
        ("name,email,phone,city,note\nAda,,,,\nLeo,,,,\nEva,eva@example.org,0123,Bath,new\n", "name", 3),
        ("field,type\nname,text\nemail,text\nphone,number\n", "field", 3),
        ("name,channel,kind\nAda,email,customer\nLeo,phone,member\n", "name", 2),
        (
            "system,purpose,retention\nPayroll,Salary payments,Ten years\nMail,Customer contact,One year\n",
            "system",
            2,
        ),
    ]);
}

#[test]
fn a_header_in_some_doubt_is_reported() {
    assert_eq!(assumed_in("Jina,Umri\nAda,41\n").lines_with(LineNotice::UnsureHeader), [1]);
    for row in ["Ada,Absent\nLeo,41\n", "Student,Ada,Absent\nTeacher,Leo,41\n", "Ada,Leeds\n"] {
        assert_eq!(assumed_in(row).lines_with(LineNotice::UnsureHeader), [1], "{row:?}");
    }
    assert_eq!(
        assumed_in("date,Ada Brook,Leo Marsh\n2026-01-05,8,6\n").lines_with(LineNotice::PeopleInHeader),
        [1]
    );
    assert_eq!(assumed_in("Name,City\nAda,Leeds\n").notices(), []);
}

#[test]
fn a_title_is_skipped_and_never_names_the_columns() {
    let tables = [
        ("name,email,city\nAda Brook,ada@example.org,Leeds\nLeo Marsh,leo@example.org,York\n", "name"),
        ("Surname,Town,Job\nBrook,Leeds,Cook\nMarsh,York,Baker\n", "Surname"),
        ("jina,umri,mji\nAda Brook,41,Leeds\nLeo Marsh,39,York\n", "jina"),
    ];
    let titles = [
        "Members\n",
        "Member list 2026,,\n,,\n",
        "Members,,Printed 2026-01-05\n",
        ",Chess club,\n",
        "# exported 2026-01-05\n# do not edit\n",
        "Chess club, north\n\n",
        "Report:,Members\nAuthor:,Eva Stone\n\n",
        "Author,Eva Stone\n",
    ];
    let files = tables.iter().flat_map(|(table, key)| titles.map(|title| (format!("{title}{table}"), *key)));
    let files: Vec<_> = files.collect();
    assert_read(&files.iter().map(|(file, key)| (file.as_str(), *key, 2)).collect::<Vec<_>>());
    assert!(files.iter().all(|(file, _)| assumed_in(file).header_below_title.is_some()));
    assert_read(&[
        ("Address book,\n\nfirst,Position\nAda,Teacher\n", "first", 1),
        ("Members\nname,city\nAda,Leeds\n", "name", 1),
    ]);
}

#[test]
fn rows_and_names_above_the_header_are_not_skipped() {
    let no_header = |cause| NoHeader { line: 1, cause };
    let two = |other| TwoHeaders { line: 1, other };
    assert_refused(&[
        ("Ada,Leeds\nEva,Bath\nname,city\nLeo,York\n", no_header(LIKE_A_ROW)),
        ("Ada,Leeds\nEva,Bath\nname,city,job\nLeo,York,Cook\nIda,Hull,Baker\n", no_header(LIKE_A_ROW)),
        (
            "Ada,ada@example.org,\nname,email,city\nLeo,leo@example.org,York\n",
            no_header("it has an e-mail address"),
        ),
        ("Ada,ada@example.org\n\nname,email\nLeo,leo@example.org\n", no_header("it has an e-mail address")),
        ("Chess club,North,Confidential\n\nname,city,job\nLeo,York,Cook\n", no_header(LIKE_A_ROW)),
        (",,2023,2024\nname,city,dues,fees\nAda,Leeds,1,2\n", no_header(LIKE_A_ROW)),
        ("Person,,Contact,\nname,born,email,phone\nAda,1984,ada@example.org,0123\n", two(2)),
        ("Name,Contact,\n,email,phone\nAda,ada@example.org,0123\n", two(2)),
        ("Name,Eva Stone\n\njina,umri\nAda,41\nLeo,39\n", two(3)),
        ("id,name\nNumber,Full name\n1,Ada\n2,Leo\n", two(2)),
    ]);
}

#[test]
fn another_header_is_no_row() {
    let joined = "name,email\nAda,ada@example.org\nemail,name\nleo@example.org,Leo\n";
    let wider = "name,hobby\nAda,chess\nLeo,golf\nEva,darts\n\nid,city,zip\n1,Leeds,1\n2,York,2\n";
    assert_refused(&[
        (joined, SecondTable { line: 3, header: 1 }),
        ("name,city\nAda,Leeds\n\nproduct,price\nBolt,2\n", SecondTable { line: 4, header: 1 }),
        (wider, SecondTable { line: 6, header: 1 }),
    ]);
    assert_eq!(json_of("role,name\nStudent,Ada\nCook,Leo\nBaker,Ida\n\nCustomer,Eva\n").len(), 4);
    assert_eq!(json_with(joined, |options| options.last_line = Some(2)).len(), 1);
    assert_eq!(
        json_with(joined, |options| options.header_line = Some(3)),
        [r#"{"email":"leo@example.org","name":"Leo"}"#]
    );
    assert_eq!(json_with(joined, |options| options.header_line = Some(1)).len(), 3);
}

#[test]
fn options_name_the_columns() {
    let names = |names: &[&str]| Some(names.iter().map(|name| name.to_string()).collect::<Vec<_>>());
    let file = "Ada,Leeds\nAda,Leeds\n";
    assert_eq!(
        json_with(file, |options| options.columns = names(&[])),
        [r#"{"column 1":"Ada","column 2":"Leeds"}"#; 2]
    );
    let named = [r#"{"first name":"Ada","city":"Leeds"}"#; 2];
    let columns = names(&["first\u{a0}name", " city"]);
    assert_eq!(json_with(file, |options| options.columns = columns.clone()), named);
    let titled = format!("Members\n{file}");
    assert_eq!(
        json_with(&titled, |options| (options.columns, options.first_line) = (columns.clone(), Some(2))),
        named
    );
    assert_eq!(
        json_with(&titled, |options| (options.columns, options.header_line) = (columns.clone(), Some(1))),
        named
    );
    assert_eq!(json_with(file.replacen("Ada", "Eva", 1), |options| options.header_line = Some(1)).len(), 1);

    let uneven = |expected| UnevenRow { line: 1, found: 2, expected, from: "the list of columns" };
    assert_refused_with(file, |options| options.columns = names(&["a", "b", "c"]), uneven(3));
    assert_refused_with(file, |options| options.columns = names(&["a"]), uneven(1));
    assert_refused_with(file, |options| options.columns = names(&["a", "a"]), RepeatedName("a".into()));
    let options = ReadOptions { columns, ..Default::default() };
    assert_eq!(read_with("name,city\nAda,Leeds\n", &options).unwrap().1.lines_with(LineNotice::HeaderAsRow), [1]);
}

#[test]
fn a_name_has_plain_spaces() {
    let file = "first\u{a0}name,\u{200b}home\u{202f}town\nAda\u{a0}Eva,Leeds\n";
    let (rows, assumed) = read_with(file, &ReadOptions::default()).unwrap();
    assert_eq!(rows[0].json, "{\"first name\":\"Ada\u{a0}Eva\",\"home town\":\"Leeds\"}");
    assert_eq!(assumed.lines_with(LineNotice::OddSpaceInHeader), [1]);
    assert_eq!(rows[0].text("Home\u{a0}town").as_deref(), Some("Leeds"));
    assert_refused(&[(
        "first name,first\u{a0}name\nAda,Eva\n",
        DuplicateColumn { line: 1, name: "first name".into() },
    )]);
}

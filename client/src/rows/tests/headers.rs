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

#[test]
fn a_first_row_is_never_taken_for_the_header() {
    let files = [
        "Ada Brook,ada@example.org\nLeo Marsh,leo@example.org\n",
        "Ada Brook,ada@example.org\n",
        "ada@example.org\nleo@example.org\n",
        "Ada Brook <ada@example.org>\nLeo Marsh <leo@example.org>\n",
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
        "Ada Brook,,Leeds\nLeo Marsh,leo@example.org,York\n",
        "Ada Brook,Legal Department,Account Manager\nLeo Marsh,Kitchen,Head Cook\n",
        "Ada Brook,1984\nLeo Marsh,1991\n",
        "Ada,1984,2020\nLeo,1991,2021\n",
        "Ada,1,2,3\nLeo,2,2,1\n",
        "Ada Brook,7 March 1984\nLeo Marsh,23 June 1991\n",
        "Ada Brook,07.03.1984\nLeo Marsh,\n",
        "Ada Brook,+44 20 7946 0000\nLeo Marsh,+44 20 7946 0001\n",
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
        "1,Ada\n2,Leo\n",
        "Ada Brook,F,A\nLeo Marsh,M,B\n",
        "Ada,Leeds\nLeo van Marsh,New York\nEva de Stone,Los Angeles\n",
        "Анна Иванова,Москва\nПётр Орлов,Казань\n",
        "山田花子,東京\n佐藤一郎,大阪\n",
        "Name,Ada Brook\nCity,Leeds\nRole,Cook\n",
    ];
    assert_refused(&files.map(|file| (file, "line 1 ")));
    assert_refused(&[
        ("Members\n\nAda Brook,ada@example.org\nLeo Marsh,leo@example.org\n", "line 3 looks like data"),
        ("Members,,\nAda Brook,Leeds,Cook\nLeo Marsh,York,Baker\n", "line 2 looks like data"),
        (
            "Ada Brook,,,\nLeo Marsh,leo@example.org,York,41\nEva Stone,eva@example.org,Bath,39\n",
            "line 2 looks like data",
        ),
        ("Name,Eva Stone\n\njina,umri\nAda,41\nLeo,39\n", "line "),
        ("# members\nAda Brook,Leeds\nLeo Marsh,York\n", "line "),
        ("Members\nAda Brook,Leeds\nLeo Marsh,York\n", "line "),
    ]);
    let message = fault_in(files[0]);
    assert!(
        ["e-mail address", "--no-header", "--columns", "--header-line 1"].iter().all(|part| message.contains(part))
    );
    assert!(!message.contains("ada"));
}

#[test]
fn an_ordinary_header_needs_no_option() {
    assert_read(&[
        ("Name,City\nAda Brook,Leeds\nLeo Marsh,York\n", "Name", 2),
        ("First Name,Last Name\nAda,Brook\n", "First Name", 1),
        ("Full Name,Favourite Biscuit\nAda Brook,Custard Cream\n", "Full Name", 1),
        ("Employee,Line Manager\nAda Brook,Leo Marsh\nEva Stone,Leo Marsh\n", "Employee", 2),
        ("Patient,Ward\nAda Brook,North\nLeo Marsh,South\n", "Patient", 2),
        ("Data Subject,Lawful Basis\nAda Brook,Consent\nLeo Marsh,Contract\n", "Data Subject", 2),
        ("Given,Job,Remarks\nAda,Teacher,new address\nLeo,Nurse,no phone number\n", "Given", 2),
        ("user,group\nada,staff\nleo,admin\n", "user", 2),
        ("Patient,Trade\nAda Brook,Teacher\nLeo Marsh,Baker\n", "Patient", 2),
        ("Vorname;Wohnort\nAda;Köln\n", "Vorname", 1),
        ("Prénom;Ville\nAda;Lyon\n", "Prénom", 1),
        ("Фамилия;Город\nОрлов;Казань\n", "Фамилия", 1),
        ("氏名,住所\n山田花子,東京\n", "氏名", 1),
        ("jina,mji\nAda Brook,Leeds\nLeo Marsh,York\n", "jina", 2),
        ("Jina,Umri\nAda Brook,41\n", "Jina", 1),
        ("Jina,Barua\nAda,ada@example.org\n", "Jina", 1),
        ("Account Holder,City\nAda Brook,Leeds\nLeo Marsh,York\n", "Account Holder", 2),
        ("KD_NR,KD_BEZ\nK1001,Ada Brook\n", "KD_NR", 1),
        ("email\nada@example.org\n", "email", 1),
        ("Name\nAda Brook\nLeo Marsh\n", "Name", 2),
        ("Members\nAda Brook\nLeo Marsh\n", "Members", 2),
        ("Full name\n\"Brook, Ada\"\n\"Marsh, Leo\"\n", "Full name", 2),
        ("Home address\n4 Mill Road\n12 High Street\n", "Home address", 2),
        ("note\nCalled: no answer\nWrote: by post\n", "note", 2),
        ("name,2023,2024\nAda,20,30\n", "name", 1),
        ("name,2023,2024\nAda,2000,1950\n", "name", 1),
        ("name,2023,2024\nAda,paid,due\nLeo,,paid\n", "name", 2),
        ("Country,2024\nPeru,33\n", "Country", 1),
        ("Member,2023/24,2024/25\nAda,20,30\n", "Member", 1),
        (",2023,2024\nAda,20,30\n", "column 1", 1),
        ("name,2026-01-05,2026-01-12,2026-01-19\nAda,x,,\nLeo,,x,\n", "name", 2),
        ("name,Jan-24,Feb-24\nAda,1,2\n", "name", 1),
        ("pupil,1,2,3\nAda Brook,4,5,3\nLeo Marsh,2,2,1\n", "pupil", 2),
        ("id,Q1,Q2,address1\n1,4,5,flat2\n", "id", 1),
        ("#,name\n1,Ada\n", "#", 1),
        ("# name,email\nAda,ada@example.org\n", "# name", 1),
        ("Name:,City:\nAda,Leeds\n", "Name:", 1),
        ("name, city\n\nAda Brook,Leeds\nLeo Marsh,York\n", "name", 2),
        ("name, city\nAda Brook, Leeds\nLeo Marsh, York\n", "name", 2),
        ("name,city,,,,\nAda,Leeds,,,,\nLeo,York,left,2021,x,y\n", "name", 2),
        ("name,city,,\nAda,Leeds,left,2021\nLeo,York,left,2022\n", "name", 2),
        ("name,\nAda,Leeds\nLeo,York\n", "name", 2),
        (",score\n0,1.5\n1,2.5\n", "column 1", 2),
        ("name,email,phone,city,note\nAda,,,,\nLeo,,,,\nEva,eva@example.org,0123,Bath,new\n", "name", 3),
        ("field,type\nname,text\nemail,text\nphone,number\n", "field", 3),
        ("name,channel,kind\nAda,email,customer\nLeo,phone,member\n", "name", 2),
        ("Who are you?,May we write?\nAda Brook,Gladly\n", "Who are you?", 1),
        (
            "system,purpose,retention\nPayroll,Salary payments,Ten years\nMail,Customer contact,One year\n",
            "system",
            2,
        ),
    ]);
}

#[test]
fn a_header_in_some_doubt_is_reported() {
    assert_eq!(assumed_in("Jina,Umri\nAda,41\n").lines_with(Notice::FaintHeader), [1]);
    assert_eq!(assumed_in("date,Ada Brook,Leo Marsh\n2026-01-05,8,6\n").lines_with(Notice::PeopleInHeader), [1]);
    assert_eq!(assumed_in("Name,City\nAda,Leeds\n").sentences(), [""; 0]);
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
        "Members,,2026-01-05\n",
        ",Chess club,\n",
        "Chess club, north, all members\n\n",
        "File of Eva Stone\nExported by eva@example.org\n",
        "Report:,Members\nAuthor:,Eva Stone\n\n",
        "Report,Members,\nDepartment,Sales,\nDate,2026-01-05,\n,,\n",
        "Author,Eva Stone\n",
        "# exported 2026-01-05, by Eva\n# do not edit\n",
        "Chess club,North,Confidential\n\n",
    ];
    let files = tables.iter().flat_map(|(table, key)| titles.map(|title| (format!("{title}{table}"), *key)));
    let files: Vec<_> = files.collect();
    assert_read(&files.iter().map(|(file, key)| (file.as_str(), *key, 2)).collect::<Vec<_>>());
    assert!(files.iter().all(|(file, _)| assumed_in(file).header_below_title.is_some()));
    assert_read(&[
        ("Mailing list\nemail\nada@example.org\nleo@example.org\n", "email", 2),
        ("Members\n\nname\nAda Brook\nLeo Marsh\n", "name", 2),
        ("Members,Printed 2026-01-05\nname,city\nAda,Leeds\n", "name", 1),
        ("Report,Members\nDate,2026-01-05\n\nname,joined\nAda,2020-01-01\nLeo,2021-01-01\n", "name", 2),
        ("Name list\nSurname\nBrook\nMarsh\n", "Surname", 2),
        ("Address book,\n\nfirst,Position\nAda,Teacher\n", "first", 1),
        ("Members\nname,city\nAda,Leeds\n", "name", 1),
    ]);
}

#[test]
fn rows_and_names_above_the_header_are_not_skipped() {
    assert_refused(&[
        ("Ada,Leeds\nEva,Bath\nname,city\nLeo,York\n", "line 1 may be a row"),
        ("Ada,ada@example.org,\nname,email,city\nLeo,leo@example.org,York\n", "line 1 may be a row"),
        ("Ada,ada@example.org\n\nname,email\nLeo,leo@example.org\n", "line 1 may be a row"),
        ("Person,,Contact,\nname,born,email,phone\nAda,1984,ada@example.org,0123\n", "line 1 may be a row or part"),
        ("Name,Contact,\n,email,phone\nAda,ada@example.org,0123\n", "line "),
        (",,2023,2024\nname,city,dues,fees\nAda,Leeds,1,2\n", "line 1 may be a row or part"),
        ("name,hobby\nAda,chess\nLeo,golf\n\nid,city,zip,street,phone\n1,Leeds,1,a,2\n2,York,2,b,3\n", "line "),
    ]);
}

#[test]
fn another_header_is_no_row() {
    let joined = "name,email\nAda,ada@example.org\nemail,name\nleo@example.org,Leo\n";
    assert_refused(&[
        (joined, "line 3 looks like another header"),
        ("id,name\nNumber,Full name\n1,Ada\n", "line 1 may be a row or part of the header"),
        ("name,city\nAda,Leeds\n\nproduct,price\nBolt,2\n", "line 4 looks like another header"),
    ]);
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

    let fault = |columns| read_with(file, &ReadOptions { columns, ..Default::default() }).unwrap_err().to_string();
    assert!(
        fault(names(&["a", "b", "c"]))
            .starts_with("line 1: the row has 2 cell(s), but 3 are expected from --columns")
    );
    assert!(fault(names(&["a"])).starts_with("line 1: the row has 2 cell(s), but 1"));
    assert!(fault(names(&["a", "a"])).starts_with("--columns has \"a\" twice"));
    let options = ReadOptions { columns, ..Default::default() };
    assert_eq!(read_with("name,city\nAda,Leeds\n", &options).unwrap().1.lines_with(Notice::HeaderAsRow), [1]);
}

#[test]
fn a_name_has_plain_spaces() {
    let file = "first\u{a0}name,\u{200b}home\u{202f}town\nAda\u{a0}Eva,Leeds\n";
    let (rows, assumed) = read_with(file, &ReadOptions::default()).unwrap();
    assert_eq!(rows[0].json, "{\"first name\":\"Ada\u{a0}Eva\",\"home town\":\"Leeds\"}");
    assert_eq!(assumed.lines_with(Notice::OddSpaceInHeader), [1]);
    assert_eq!(rows[0].text("Home\u{a0}town").as_deref(), Some("Leeds"));
    assert_refused(&[("first name,first\u{a0}name\nAda,Eva\n", "line 1: two columns")]);
}

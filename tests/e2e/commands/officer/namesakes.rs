//! `forget` among people who are easy to take for one another.

use super::*;

const ROWS: &str = "first,last,email,customer,phone,ward
Maeve,Keane,,,,A
,,keane@example.org,,,A
,,,K-5210,,B
,,,,(202) 555-0143,B
Sean,O'Keane,sean.o'keane@example.org,K-52101,202 555 0144,A
Mika,Holm,,K-5210-2,,C
Maeve,Keane-Ward,,,,C
Tom,Ward,,,,C
";
const MAEVE: &str = "'Maeve Keane' keane@example.org K-5210 2025550143";

#[test]
fn one_run_erases_by_all_identifiers_and_names_what_is_only_possible() {
    let (_node, cli) = desk(&["dave"]);
    cli.get(&format!("--as bob import {} {DPO}", cli.file("rows.csv", ROWS)));
    let mail = b"From: clinic@example.org\nContent-Transfer-Encoding: base64\n\nRGVhciBNYWV2ZSBLZWFuZSwgaGVsbG8=\n";
    let [mail] = submit_all(&cli, [(mail, DPO)]);

    let found = cli.get(&format!("find {MAEVE}"));
    assert_eq!([&found["records"], &found["possible"]], [&json!([0, 1, 2, 3, mail]), &json!([5, 6])]);
    assert_eq!(found["possible_matches"][0]["excerpt"], "first: Mika, last: Holm, customer: K-5210-2, ward: C");
    cli.get(&format!("find {MAEVE} --also 6 --except 1..3 --out copy"));
    assert_eq!(files_under(&cli.dir().join("copy")).len(), 3);

    let forget = format!("--as dave forget {MAEVE} --yes --receipt receipt.json");
    cli.deny(&format!("{forget} --also 4"), &["record 4", "neither possible nor unsearched"]);
    cli.deny(&format!("{forget} --also 5 --except 5"), &["record 5 is both"]);
    cli.deny("--as dave forget Maeve Keane --yes", &["in quotes"]);
    cli.deny("--as dave forget K-5210 --field costumer --yes", &["no content has this field"]);
    assert_eq!(listed(&cli, "--status erased"), json!([]));

    let (outcome, _) = falls_short(&cli, &forget);
    assert_eq!([&outcome["erased"], &outcome["possible"]], [&json!([0, 1, 2, 3, mail]), &json!([5, 6])]);
    assert!(!outcome.to_string().contains("Mika"), "a script's log gets no excerpt");

    // With one text fewer, the receipt still has what the first run erased.
    let decided = "--as dave forget 'Maeve Keane' K-5210 --yes --receipt receipt.json --also 6 --except 5";
    assert_eq!(cli.get(decided)["erased"], json!([6]));
    assert_eq!(cli.get("receipt verify receipt.json --compare")["records"], json!([0, 1, 2, 3, 6, mail]));
    assert_eq!(cli.get(decided)["erased"], json!([]));

    assert_eq!(cli.get("--as dave forget Ward --yes")["erased"], json!([7]));
    assert_eq!(listed(&cli, "--status live"), json!([4, 5]));
}

#[test]
fn a_file_with_no_such_field_is_not_passed_over() {
    let (_node, cli) = chain_with_keys(&["dave"]);
    let [list, row, letter] = submit_all(
        &cli,
        [
            (b"name,email\nTove Ek,tove@example.org\n", DPO),
            (br#"{"email":"tove@example.org"}"#, DPO),
            (b"Write to tove@example.org.", DPO),
        ],
    );
    let (outcome, _) = falls_short(&cli, "--as dave forget tove@example.org --field email --yes");
    assert_eq!([&outcome["erased"], &outcome["possible"]], [&sorted(&[list, row]), &json!([letter])]);
}

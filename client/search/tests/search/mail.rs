use crate::{archives::zip, check, verdict};
use base64::{Engine, engine::general_purpose::STANDARD};

fn mail(headers: &str, body: &str) -> String {
    format!("From: clinic@example.org\nMIME-Version: 1.0\n{headers}\n\n{body}\n")
}

fn with_attachment(kind: &str, bytes: &[u8]) -> String {
    let attachment =
        format!("Content-Type: {kind}\nContent-Transfer-Encoding: base64\n\n{}", STANDARD.encode(bytes));
    mail("Content-Type: multipart/mixed; boundary=b", &format!("--b\n\nSee within.\n--b\n{attachment}\n--b--"))
}

#[test]
fn a_mail_is_read_in_any_transfer_encoding_with_all_that_it_carries() {
    let plain = mail(
        "Content-Type: text/plain; charset=utf-8\nContent-Transfer-Encoding: base64",
        &STANDARD.encode("Dear Renée Dubois, hello"),
    );
    let all = [
        &plain,
        &plain.replace('\n', "\r\n"),
        &mail(
            "Content-Type: text/plain; charset=iso-8859-1\nContent-Transfer-Encoding: quoted-printable",
            "Dear Ren=E9e Du=\nbois",
        ),
        &mail("Content-Type: text/html", "<p>Ren&eacute;e <b>Dubois</b></p>"),
        &mail("To: =?utf-8?Q?Dubois=2C_Ren=C3=A9e?= <r@example.org>", "Hello"),
        &mail(&format!("Subject: =?utf-8?B?{}?=", STANDARD.encode("Results of Renée Dubois")), "Hello"),
        &with_attachment("application/zip", &zip(&[("a.txt", "Renée Dubois".as_bytes())])),
        &with_attachment("text/plain; name*=utf-8''Ren%C3%A9e%20Dubois.txt", b"x"),
        &mail("Content-Type: message/rfc822", &plain),
        &format!(
            "From a@example.org Sat Jan  2 06:00:00 2027\n{}\nFrom b@example.org Sat Jan  2 06:00:00 2027\n{plain}",
            mail("Subject: a", "x")
        ),
    ];
    let all = all.map(String::as_str);
    check("match", &[("Renée Dubois", &all), ("clinic@example.org", &all)]);
    check("clear", &[("Tom Berg", &all), ("Content", &all)]);
}

#[test]
fn what_a_mail_hides_or_cannot_show_is_named() {
    let parts = |before, after| {
        mail("Content-Type: multipart/mixed; boundary=b", &format!("{before}\n--b\n\nx\n--b--\n{after}"))
    };
    check("hidden", &[("Anna Holm", &[&parts("Anna Holm", ""), &parts("", "Anna Holm")])]);
    assert_eq!(verdict("Anna Holm", with_attachment("image/png", b"\x89PNG\0")), "not-text");
    assert_eq!(verdict("Anna Holm", with_attachment("application/pkcs7-signature", b"\x30\x82\x01\0")), "clear");
    assert_eq!(verdict("Anna Holm", parts("", "").replace("mixed", "encrypted")), "encrypted");
    assert_eq!(verdict("Anna Holm", mail("Content-Transfer-Encoding: base64", "QW5u!!YSBI*b2xt")), "damaged");
    assert_eq!(verdict("Anna Holm", "Content-Type: message/rfc822\n\n".repeat(100_000)), "limit");
    assert_eq!(verdict("Anna Holm", "Content-Type: message/rfc822\n\n".repeat(900) + "Subject: a\n\nx"), "limit");
}

use crate::verdict;
use lopdf::{Dictionary, Document, IncrementalDocument, Object, Stream, dictionary};

/// One page whose content is object 1, in a font whose letters are all half an em wide.
fn document(content: &str) -> Document {
    let mut document = Document::with_version("1.7");
    let mut stream = Stream::new(Dictionary::new(), format!("BT /F 10 Tf {content} ET{}", " ".repeat(200)).into());
    stream.compress().unwrap();
    let (content, pages) = (document.add_object(stream), document.new_object_id());
    let font = dictionary! { "Type" => "Font", "Subtype" => "Type1", "Encoding" => "WinAnsiEncoding", "FirstChar" => 0, "Widths" => vec![500.into(); 256] };
    let unmapped = dictionary! { "Type" => "Font", "Subtype" => "Type0", "Encoding" => "Identity-H" };
    let resources = dictionary! { "Font" => dictionary! { "F" => font, "Unmapped" => unmapped } };
    let page = document.add_object(dictionary! { "Type" => "Page", "Parent" => pages, "Contents" => content });
    document.set_object(
        pages,
        dictionary! { "Type" => "Pages", "Kids" => vec![page.into()], "Count" => 1, "Resources" => resources },
    );
    let catalog = document.add_object(dictionary! { "Type" => "Catalog", "Pages" => pages });
    document.trailer.set("Root", catalog);
    document
}

fn saved(mut document: Document) -> Vec<u8> {
    let mut bytes = Vec::new();
    document.save_to(&mut bytes).unwrap();
    bytes
}

fn on_page(content: &str) -> &'static str {
    verdict("Anna Holm", saved(document(content)))
}

fn with_object(add: impl Fn(&mut Document) -> Object) -> &'static str {
    let mut document = document("(Hello) Tj");
    let object = add(&mut document);
    document.add_object(object);
    verdict("Anna Holm", saved(document))
}

#[test]
fn words_are_made_of_glyphs_by_where_they_stand() {
    for content in [
        "(Dear Anna Holm,) Tj",
        "[(Dear) -300 (An) 20 (na) -300 (Holm)] TJ",
        "(An) Tj 10 0 Td (na) Tj 13 0 Td (Holm) Tj",
        "(to Anna) Tj ET q 1 0 0 1 0 -12 cm BT (Holm) Tj ET Q BT",
        "0 1 -1 0 0 0 Tm (Anna) Tj 23 0 Td (Holm) Tj",
        "/Span <</ActualText (Anna)>> BDC (XXXX) Tj EMC ( Holm) Tj",
    ] {
        assert_eq!(on_page(content), "match", "{content}");
    }
    assert_eq!(on_page("(Anna Holm) Tj 45 0 Td (berg) Tj"), "clear");
    let glyph = |x, letter| format!("1 0 0 1 {x} 0 Tm /Span <</ActualText <FEFF{letter}>>> BDC (x) Tj EMC ");
    let drawn_in_any_order = [glyph(5, "05E0"), glyph(0, "05D4"), glyph(10, "05D3")].concat();
    assert_eq!(verdict("דנה", saved(document(&drawn_in_any_order))), "match");
    assert_eq!(verdict("Ward", saved(document("(Name) Tj 80 0 Td (Ward) Tj"))), "label");

    let mut packed = Vec::new();
    document("(Anna Holm) Tj").save_modern(&mut packed).unwrap();
    assert_eq!([verdict("Anna Holm", &packed), verdict("Tom Berg", &packed)], ["match", "clear"]);
}

#[test]
fn forms_notes_properties_and_attachments_are_read() {
    for key in ["V", "Contents", "Author"] {
        assert_eq!(
            with_object(|_| dictionary! { key => lopdf::text_string("Änna Holm") }.into()),
            "match",
            "{key}"
        );
    }
    let attachment = |document: &mut Document| {
        let file = document.add_object(Stream::new(Dictionary::new(), crate::archives::gzip(b"Anna Holm")));
        dictionary! { "EF" => dictionary! { "F" => file } }.into()
    };
    assert_eq!(with_object(attachment), "match");
    let fonts =
        dictionary! { "Font" => dictionary! { "F" => dictionary! { "Type" => "Font", "Subtype" => "Type1" } } };
    let form = Stream::new(
        dictionary! { "Subtype" => "Form", "Resources" => fonts },
        b"BT /F 9 Tf (Anna Holm) Tj ET".into(),
    );
    assert_eq!(with_object(|_| form.clone().into()), "match");
}

#[test]
fn what_an_update_has_replaced_is_still_there() {
    let first = saved(document("(Anna Holm) Tj"));
    let mut update = IncrementalDocument::create_from(first.clone(), Document::load_mem(&first).unwrap());
    update.new_document.set_object((1, 0), Stream::new(Dictionary::new(), b"BT /F 10 Tf (Tom Berg) Tj ET".into()));
    let mut bytes = Vec::new();
    update.save_to(&mut bytes).unwrap();
    assert_eq!(["Tom Berg", "Anna Holm", "Eva Ek"].map(|it| verdict(it, &bytes)), ["match", "hidden", "clear"]);
}

#[test]
fn what_does_not_read_as_text_is_unsearched() {
    let picture = Stream::new(dictionary! { "Subtype" => "Image", "Width" => 900, "Height" => 900 }, vec![0; 9]);
    assert_eq!(with_object(|_| picture.clone().into()), "not-text");
    assert_eq!(on_page("/Unmapped 10 Tf <000100020003> Tj"), "not-text");
    assert_eq!(on_page("0 0 m 1 1 2 2 3 3 c f"), "not-text");
    assert_eq!(on_page("(Hello) Tj } (Anna Holm) Tj"), "damaged");
    assert_eq!(on_page(&"q Q ".repeat(cdedit_search::limits::PDF_STREAM_BYTES / 4)), "limit");

    let mut locked = document("(Anna Holm) Tj");
    locked.trailer.set("ID", vec![Object::string_literal("id"); 2]);
    let version = lopdf::EncryptionVersion::V2 {
        document: &locked,
        owner_password: "o",
        user_password: "u",
        key_length: 128,
        permissions: Default::default(),
    };
    locked.encrypt(&version.try_into().unwrap()).unwrap();
    assert_eq!(verdict("Anna Holm", saved(locked)), "encrypted");
}

#[test]
fn no_cut_document_counts_as_clear_of_what_it_had() {
    let whole = saved(document("(Anna Holm) Tj"));
    (5..whole.len()).for_each(|at| assert_ne!(verdict("Anna Holm", &whole[..at]), "clear", "cut at {at}"));
    let start = memchr::memmem::find(&whole, b"stream\n").unwrap() + 7;
    for at in start..memchr::memmem::find(&whole, b"\nendstream").unwrap() {
        let mut changed = whole.clone();
        changed[at] ^= 0x55;
        assert_ne!(verdict("Anna Holm", changed), "clear", "changed at {at}");
    }
}

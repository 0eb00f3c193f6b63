//! A mail with its attachments, or a mailbox of them.

use super::{Outcome, Place, Texts, encodings, html};
use crate::{Doubt, Obstacle, document::Role, gap, limits};
use mail_parser::{
    Header, HeaderName, HeaderValue, Message, MessageParser, MessagePart, MimeHeaders, PartType,
    mailbox::mbox::MessageIterator,
};

/// How much of the start has the headers that tell a mail.
const HEAD: usize = 64 << 10;
/// The most lines of one mail that name a type. The parser keeps all parts in memory.
const PARTS: usize = 10_000;

/// Whether it starts with headers, of which some are a mail's own.
pub fn is_mail(bytes: &[u8]) -> bool {
    if !bytes.first().is_some_and(u8::is_ascii_alphabetic) {
        return false;
    }
    let lines = bytes[..bytes.len().min(HEAD)].split(|byte| *byte == b'\n').skip(usize::from(is_mailbox(bytes)));
    let lines =
        lines.take_while(|line| !line.trim_ascii().is_empty()).filter(|line| !line[0].is_ascii_whitespace());
    let names = lines.map_while(|line| Some(&line[..line.iter().position(|byte| *byte == b':')?]));
    let names = Vec::from_iter(names.take_while(|name| name.iter().all(u8::is_ascii_graphic)));
    let has = |wanted: &&str| names.iter().any(|name| name.eq_ignore_ascii_case(wanted.as_bytes()));
    ["MIME-Version", "Content-Type", "Content-Transfer-Encoding"].iter().any(has)
        || (has(&"From") && ["To", "Subject", "Date"].iter().any(has))
}

fn is_mailbox(bytes: &[u8]) -> bool {
    bytes.starts_with(b"From ")
}

pub fn read(texts: &mut Texts, bytes: &[u8], place: Place) -> Outcome {
    if !is_mailbox(bytes) {
        return one(texts, bytes, place);
    }
    for mail in MessageIterator::new(bytes) {
        let mail = mail.map_err(|_| Obstacle::Damaged)?;
        texts.push(mail.from(), place.aside(Role::CAPTION))?;
        let outcome = one(texts, mail.contents(), place);
        texts.note(outcome);
        texts.step()?;
    }
    Ok(())
}

fn one(texts: &mut Texts, bytes: &[u8], place: Place) -> Outcome {
    super::check_items(bytes, b"\n,;")?;
    // The parser follows nested mails to any depth, and would overflow the stack as it frees them.
    let lower = bytes.to_ascii_lowercase();
    let count = |word: &str| memchr::memmem::find_iter(&lower, word).count();
    if count("rfc822") + count("global") + count("digest") > 10 * limits::NESTING || count("\n--") > PARTS {
        return Err(Obstacle::Limit);
    }
    message(texts, &MessageParser::default().parse(bytes).ok_or(Obstacle::Damaged)?, place)
}

fn message(texts: &mut Texts, mail: &Message, place: Place) -> Outcome {
    let raw = |from: u32, to: u32| mail.raw_message.get(from as usize..to as usize).unwrap_or_default();
    let mut read_up_to = mail.root_part().offset_header;
    for part in &mail.parts {
        // Between the parts stands text that no program shows.
        texts.push(&encodings::mixed(raw(read_up_to, part.offset_body)), place.aside(Role::MARKUP))?;
        read_up_to = if part.is_multipart() { part.offset_body } else { part.offset_end };
        part.headers.iter().try_for_each(|it| header(texts, it, place))?;
        texts.separate(gap::END);
        let outcome = body(texts, part, raw(part.offset_body, part.offset_end), place);
        texts.note(if part.is_encoding_problem { Err(Obstacle::Damaged) } else { outcome });
        texts.step()?;
    }
    let end = if mail.root_part().offset_header == 0 {
        mail.raw_message.len() as u32
    } else {
        mail.root_part().offset_end
    };
    texts.push(&encodings::mixed(raw(read_up_to, end)), place.aside(Role::doubtful(Doubt::Hidden)))
}

fn header(texts: &mut Texts, header: &Header, place: Place) -> Outcome {
    let (value, caption) = (place.aside(Role::VALUE), place.aside(Role::CAPTION));
    match (&header.name, &header.value) {
        (_, HeaderValue::Address(addresses)) => {
            let mut all = addresses.iter().flat_map(|it| [it.name(), it.address()]).flatten();
            all.try_for_each(|text| texts.push(text, place.aside(Role::NAME)))
        }
        (HeaderName::Subject, HeaderValue::Text(text)) => texts.push(text, value),
        (HeaderName::ContentTransferEncoding | HeaderName::MimeVersion | HeaderName::MessageId, _) => Ok(()),
        (_, HeaderValue::Text(text)) => texts.push(text, caption),
        (_, HeaderValue::TextList(list)) => list.iter().try_for_each(|text| texts.push(text, caption)),
        (_, HeaderValue::ContentType(kind)) => ["name", "filename"]
            .iter()
            .filter_map(|key| kind.attribute(key))
            .try_for_each(|name| texts.push(name, caption)),
        _ => Ok(()),
    }
}

fn body(texts: &mut Texts, part: &MessagePart, raw: &[u8], place: Place) -> Outcome {
    let subtype = part.content_type().and_then(|kind| kind.subtype()).unwrap_or_default();
    match &part.body {
        PartType::Multipart(_) if subtype == "encrypted" => Err(Obstacle::Encrypted),
        // Without its boundary, the parser takes all that follows for one text.
        PartType::Text(_) if part.is_content_type("multipart", subtype) => Err(Obstacle::Damaged),
        PartType::Multipart(_) => Ok(()),
        PartType::Message(inner) => message(texts, inner, place.deeper()?),
        PartType::Html(text) => html::read(texts, text, place).unwrap_or_else(|| super::value(texts, text, place)),
        // Its bytes are not in the character set that it names.
        PartType::Text(text) if text.contains(char::REPLACEMENT_CHARACTER) && !raw.is_ascii() => {
            super::part(texts, raw, place)
        }
        PartType::Text(text) => super::part(texts, text.as_bytes(), place),
        PartType::Binary(bytes) | PartType::InlineBinary(bytes) if subtype.ends_with("-signature") => {
            encodings::strays(bytes).try_for_each(|stray| texts.push(&stray, place.aside(Role::MARKUP)))
        }
        PartType::Binary(bytes) | PartType::InlineBinary(bytes) => super::part(texts, bytes, place),
    }
}

//! Contents whose text, if they have any, cannot be read from their bytes.

/// Where a format's signature stands, and what it is.
const SIGNATURES: &[(usize, &[u8])] = &[
    // gzip, compress, zip and the office formats, Zstandard, xz, LZMA, lzip, LZ4, Snappy, bzip2, 7-Zip, RAR, cabinet
    (0, b"\x1f\x8b"),
    (0, b"\x1f\x9d"),
    (0, b"PK\x03\x04"),
    (0, b"\x28\xb5\x2f\xfd"),
    (0, b"\xfd7zXZ\0"),
    (0, b"\x5d\0\0\x80\0"),
    (0, b"LZIP\x01"),
    (0, b"\x04\x22\x4d\x18"),
    (4, b"sNaPpY"),
    (4, b"1AY&SY"),
    (0, b"7z\xbc\xaf\x27\x1c"),
    (0, b"Rar!\x1a\x07"),
    (0, b"MSCF\0\0\0\0"),
    // PDF, RTF, the old office formats, Parquet, Avro
    (0, b"%PDF-"),
    (0, b"{\\rtf"),
    (0, b"\xd0\xcf\x11\xe0"),
    (0, b"PAR1\x15"),
    (0, b"Obj\x01"),
    // PNG, JPEG, GIF, TIFF, WebP, Matroska, Ogg, FLAC, MP3
    (0, b"\x89PNG"),
    (0, b"\xff\xd8\xff"),
    (0, b"GIF87a"),
    (0, b"GIF89a"),
    (0, b"II*\0"),
    (0, b"MM\0*"),
    (8, b"WEBPVP8"),
    (0, b"\x1a\x45\xdf\xa3"),
    (0, b"OggS\0"),
    (0, b"fLaC\0"),
    (0, b"ID3\x03"),
    (0, b"ID3\x04"),
];

/// A tar archive's members start at multiples of this.
const TAR_BLOCK: usize = 512;

pub(super) fn is_compressed(bytes: &[u8]) -> bool {
    // Every kind of tar has its checksum there, in octal.
    let is_tar = bytes.get(148..155).is_some_and(|sum| matches!(sum, [b' ' | b'0'..=b'7', .., b'0'..=b'7', 0]));
    if is_tar || has(bytes, (257, b"ustar")) {
        bytes.chunks(TAR_BLOCK).any(starts_compressed)
    } else {
        starts_compressed(bytes)
    }
}

fn starts_compressed(bytes: &[u8]) -> bool {
    // Some of zlib's headers are also the start of a text.
    let is_zlib = matches!(bytes, [0x78, 0x01 | 0x5e | 0x9c | 0xda, ..]) && str::from_utf8(bytes).is_err();
    let is_mp4 = bytes.starts_with(&[0, 0]) && has(bytes, (4, b"ftyp"));
    is_zlib || is_mp4 || SIGNATURES.iter().any(|signature| has(bytes, *signature))
}

fn has(bytes: &[u8], (offset, signature): (usize, &[u8])) -> bool {
    bytes.get(offset..).is_some_and(|rest| rest.starts_with(signature))
}

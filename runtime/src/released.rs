//! Holds the metadata against that of each release, so that no encoding which a client decodes changes unnoticed.
//!
//! A file in `released/` has a line for each type, storage item, constant and runtime API method of one release.
//! It never changes. To add the next, run this test with `CDEDIT_FREEZE=1`.

use crate::{Runtime, VERSION};
use codec::Decode;
use frame_metadata::{
    RuntimeMetadata, RuntimeMetadataPrefixed,
    v15::{RuntimeMetadataV15, StorageEntryType},
};
use scale_info::{Field, PortableRegistry, TypeDef, form::PortableForm};
use std::{collections::BTreeSet, fs, path::Path};

fn join(parts: impl Iterator<Item = String>) -> String {
    parts.collect::<Vec<_>>().join(", ")
}

/// A type as Rust would write it.
fn name(types: &PortableRegistry, id: u32) -> String {
    let ty = types.resolve(id).unwrap();
    match &ty.type_def {
        TypeDef::Composite(_) | TypeDef::Variant(_) => {
            let parameters =
                join(ty.type_params.iter().filter_map(|parameter| Some(name(types, parameter.ty?.id))));
            let (first, last) = (&ty.path.segments[0], ty.path.ident().unwrap());
            let path = if first.starts_with("pallet_") || ["Call", "Event", "Error"].contains(&&*last) {
                format!("{first}::{last}")
            } else {
                last
            };
            if parameters.is_empty() { path } else { format!("{path}<{parameters}>") }
        }
        TypeDef::Sequence(items) => format!("Vec<{}>", name(types, items.type_param.id)),
        TypeDef::Array(items) => format!("[{}; {}]", name(types, items.type_param.id), items.len),
        TypeDef::Tuple(parts) => format!("({})", join(parts.fields.iter().map(|part| name(types, part.id)))),
        TypeDef::Compact(number) => format!("Compact<{}>", name(types, number.type_param.id)),
        other => format!("{other:?}").replace("Primitive(", "").replace(')', "").to_lowercase(),
    }
}

fn listing(metadata: &RuntimeMetadataV15) -> BTreeSet<String> {
    let (types, mut lines) = (&metadata.types, BTreeSet::new());
    let name = |id| name(types, id);
    let fields = |fields: &[Field<PortableForm>]| {
        join(fields.iter().map(|field| format!("{}: {}", field.name.as_deref().unwrap_or("_"), name(field.ty.id))))
    };
    for entry in &types.types {
        let (title, ident) = (name(entry.id), entry.ty.path.ident().unwrap_or_default());
        match &entry.ty.type_def {
            _ if ["Option", "Result", "BoundedVec"].contains(&&*ident) => {}
            TypeDef::Composite(parts) => {
                lines.insert(format!("struct {title} {{{}}}", fields(&parts.fields)));
            }
            TypeDef::Variant(choice) => {
                let variants = choice
                    .variants
                    .iter()
                    .map(|one| format!("{} {}({})", one.index, one.name, fields(&one.fields)));
                // Clients find pallets, calls and errors through the metadata, so those alone may gain variants.
                if ["Call", "Error"].contains(&&*ident) || ident.starts_with("Runtime") {
                    lines.extend(variants.map(|variant| format!("variant {title} {variant}")));
                } else {
                    lines.insert(format!("enum {title} {{{}}}", join(variants)));
                }
            }
            _ => {}
        }
    }
    for pallet in &metadata.pallets {
        let title = format!("{} {}", pallet.index, pallet.name);
        lines.extend(
            pallet.constants.iter().map(|item| format!("constant {title} {}: {}", item.name, name(item.ty.id))),
        );
        lines.extend(pallet.storage.iter().flat_map(|storage| &storage.entries).map(|item| {
            let layout = match &item.ty {
                StorageEntryType::Plain(value) => name(value.id),
                StorageEntryType::Map { hashers, key, value } => {
                    format!("{hashers:?} {} => {}", name(key.id), name(value.id))
                }
            };
            format!("storage {title} {}: {:?} {layout}", item.name, item.modifier)
        }));
    }
    for api in &metadata.apis {
        lines.extend(api.methods.iter().map(|method| {
            let inputs = join(method.inputs.iter().map(|input| name(input.ty.id)));
            format!("api {} {}({inputs}) -> {}", api.name, method.name, name(method.output.id))
        }));
    }
    let extensions = metadata.extrinsic.signed_extensions.iter();
    let extensions = extensions
        .map(|one| format!("{}: {} + {}", one.identifier, name(one.ty.id), name(one.additional_signed.id)));
    lines.insert(format!("extensions {}", join(extensions)));
    lines
}

#[test]
fn every_released_encoding_is_unchanged() {
    let encoded =
        sp_io::TestExternalities::default().execute_with(|| Runtime::metadata_at_version(15)).unwrap().to_vec();
    let RuntimeMetadata::V15(metadata) = RuntimeMetadataPrefixed::decode(&mut &encoded[..]).unwrap().1 else {
        unreachable!()
    };
    let (now, folder) = (listing(&metadata), Path::new(env!("CARGO_MANIFEST_DIR")).join("src/released"));
    let own = folder.join(format!("spec-{}.txt", VERSION.spec_version));
    if std::env::var_os("CDEDIT_FREEZE").is_some() && !own.exists() {
        fs::write(own, now.iter().flat_map(|line| [line, "\n"]).collect::<String>()).unwrap();
    }
    for spec_version in 1..=VERSION.spec_version {
        let released = fs::read_to_string(folder.join(format!("spec-{spec_version}.txt")));
        let Some(released) = released.ok().filter(|text| text.contains("api CdeditApi")) else {
            assert_eq!(spec_version, VERSION.spec_version, "a release has no listing");
            continue;
        };
        let changed: Vec<_> = released.lines().filter(|line| !now.contains(*line)).collect();
        assert!(changed.is_empty(), "these of spec_version {spec_version} have changed or gone: {changed:#?}");
    }
}

//! Which fields a query looks at.

use crate::{
    Doubt,
    document::{FieldId, Fields},
    folding::fold,
    verdict::Grade,
};

/// Whether each field lies within the one that the query names. `None` if it names none.
pub struct Scope(Option<Vec<bool>>);

impl Scope {
    pub fn of(wanted: Option<&str>, fields: &Fields) -> Self {
        Self(wanted.map(|wanted| {
            let mut within = Vec::with_capacity(fields.list.len());
            for (id, field) in fields.list.iter().enumerate() {
                within.push(
                    field.parent.is_some_and(|it| within[it as usize]) || is_named(fields, id as FieldId, wanted),
                );
            }
            within
        }))
    }

    pub fn is_present(&self) -> bool {
        self.0.as_ref().is_none_or(|within| within.contains(&true))
    }

    /// The best grade of a text in this field.
    pub fn grade(&self, field: Option<FieldId>, fields: &Fields) -> Grade {
        match (&self.0, field) {
            (None, _) => Grade::Sure,
            (Some(within), Some(id)) if within[id as usize] => Grade::Sure,
            (_, field) => Grade::maybe_if(field.is_none_or(|id| !fields.get(id).is_certain), Doubt::NoField),
        }
    }
}

/// Whether a field's name, behind those of some of its parents and a dot each, is the folded `path`.
fn is_named(fields: &Fields, id: FieldId, path: &str) -> bool {
    match path.strip_suffix(fold(fields.name(id)).trim()) {
        Some("") => true,
        Some(outer) => outer
            .strip_suffix('.')
            .zip(fields.get(id).parent)
            .is_some_and(|(outer, parent)| is_named(fields, parent, outer)),
        None => false,
    }
}

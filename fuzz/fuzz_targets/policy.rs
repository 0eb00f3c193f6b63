//! Whatever text parses as a policy, a list, a name or a path is canonical, and prints as text that parses back.
#![no_main]

use cdedit_primitives::policy::*;
use std::{
    fmt::{Debug, Display},
    str::FromStr,
};

fn parse<T: FromStr<Err = PolicyError> + Display + Debug + PartialEq>(text: &str) -> Option<T> {
    let result = text.parse::<T>();
    let shown = result.as_ref().map_or_else(PolicyError::to_string, T::to_string);
    assert!(!shown.contains(char::is_control), "{shown:?}");
    if result.is_ok() {
        assert_eq!(shown.parse(), result);
    }
    result.ok()
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let limits = &PolicyLimits::CAPACITY;
    if let Some(policy) = parse::<Policy>(text) {
        assert!(matches!(policy.check(limits, u8::MAX), Ok(()) | Err(PolicyError::TooManyRepeats { .. })));
        let all = Attributes::try_from(policy.attributes().cloned().collect::<Vec<_>>()).unwrap();
        assert!(policy.is_satisfied_by(&all) && !policy.is_satisfied_by(&Attributes::default()));
    }
    parse::<Attributes>(text).inspect(|attributes| attributes.check(limits).unwrap());
    parse::<Identity>(text).inspect(|identity| identity.check(limits).unwrap());
    if let Some(attribute) = parse::<Attribute>(text) {
        attribute.check(limits).unwrap();
        assert_eq!(attribute.quoted().parse::<Policy>().unwrap().nodes(), [Node::Leaf(attribute)]);
    }
});

//! Amounts of money as people write them.

use crate::{Error, InputError, Result};
use cdedit_primitives::ledger::Balance;
use serde::Deserialize;

/// A chain's currency, from the properties in its chain spec.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(default)]
pub struct Currency {
    #[serde(rename = "tokenDecimals")]
    decimals: u8,
    #[serde(rename = "tokenSymbol")]
    symbol: String,
}

impl Default for Currency {
    fn default() -> Self {
        Self { decimals: 12, symbol: "CDE".into() }
    }
}

impl Currency {
    /// Reads `12`, `0.5` or `1_000 CDE`. A comma is refused: it could mark thousands or decimals.
    pub fn parse(&self, text: &str) -> Result<Balance> {
        let bad = || Error::Input(InputError::BadAmount { text: text.into(), decimals: self.decimals });
        let number = text.trim().to_lowercase();
        let number =
            number.strip_suffix(&self.symbol.to_lowercase()).unwrap_or(&number).trim_end().replace('_', "");
        let (whole, fraction) = number.split_once('.').unwrap_or((&number, ""));
        let digits = [whole, fraction].concat();
        let padding = usize::from(self.decimals).checked_sub(fraction.len()).ok_or_else(bad)?;
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(bad());
        }
        (digits + &"0".repeat(padding)).parse().map_err(|_| bad())
    }

    /// Writes an amount exactly, with its symbol.
    pub fn format(&self, amount: Balance) -> String {
        let decimals = usize::from(self.decimals);
        let digits = format!("{amount:0width$}", width = decimals + 1);
        let (whole, fraction) = digits.split_at(digits.len() - decimals);
        match fraction.trim_end_matches('0') {
            "" => format!("{whole} {}", self.symbol),
            fraction => format!("{whole}.{fraction} {}", self.symbol),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_read_and_print_exactly() {
        let currency = Currency::default();
        for (text, amount) in [("0 CDE", 0), ("0.000000000001 CDE", 1), ("1000.5 CDE", 1_000_500_000_000_000)] {
            assert_eq!(currency.parse(text).unwrap(), amount);
            assert_eq!(currency.format(amount), text);
        }
        assert_eq!(currency.parse(" 1_000cde").unwrap(), 10u128.pow(15));
        assert_eq!(currency.parse(".5").unwrap(), 500_000_000_000);
        assert_eq!(currency.parse(&currency.format(u128::MAX)).unwrap(), u128::MAX);
    }

    #[test]
    fn doubtful_amounts_are_refused() {
        for text in ["", ".", "1,000", "-1", "+1", "1e3", "1.2.3", "0.0000000000001", "1 DOT", &"9".repeat(30)] {
            assert!(Currency::default().parse(text).is_err(), "{text}");
        }
    }
}

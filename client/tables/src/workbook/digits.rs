//! A number's decimal digits. Workbooks save them as text, which may have more than a binary fraction keeps.

/// How many digits a spreadsheet shows.
const PRECISION: usize = 15;
/// From here on a number has more digits than that before its point.
const LONG: f64 = 1e15;

/// A cell's number.
pub struct Number {
    pub value: f64,
    /// Without a sign or an exponent, and without the noise of binary fractions.
    pub digits: String,
}

impl Number {
    /// `written` is what the file has, where that [is long](is_long).
    pub fn new(value: f64, written: Option<&str>) -> Self {
        let size = value.abs();
        let digits = written.and_then(|written| own_digits(size, written)).unwrap_or_else(|| {
            let is_noisy = size.fract() != 0.0 && size < LONG;
            if is_noisy { format!("{size:.*e}", PRECISION - 1).parse().unwrap_or(size) } else { size }.to_string()
        });
        Self { value, digits }
    }

    /// With its sign, and no format.
    pub fn plain(&self) -> String {
        format!("{}{}", if self.value < 0.0 { "-" } else { "" }, self.digits)
    }
}

/// Whether a saved number may lose digits before its point when it is read as a binary fraction.
pub fn is_long(written: &str) -> bool {
    written.len() > PRECISION && written.trim().parse::<f64>().is_ok_and(|it| it.is_finite() && it.abs() >= LONG)
}

/// The digits that the file has, unless they only spell out the binary fraction, as `1.2345678901234499E+17` does.
fn own_digits(size: f64, written: &str) -> Option<String> {
    let written = written.trim().trim_start_matches(['+', '-']);
    let Some((mantissa, exponent)) = written.split_once(['e', 'E']) else { return Some(shifted(written, 0)) };
    let digits = mantissa.replace('.', "");
    let digits = digits.trim_matches('0');
    let spelled_out = format!("{size:.*e}", digits.len().checked_sub(1)?.min(u8::MAX.into())).replace('.', "");
    if spelled_out.starts_with(digits) { None } else { Some(shifted(mantissa, exponent.parse().ok()?)) }
}

/// The digits with their point so many places further right.
pub fn shifted(digits: &str, places: usize) -> String {
    let (whole, decimals) = digits.split_once('.').unwrap_or((digits, ""));
    let (moved, decimals) = decimals.split_at(places.min(decimals.len()));
    let whole = format!("{whole}{moved}{}", "0".repeat(places - moved.len()));
    let whole = Some(whole.trim_start_matches('0')).filter(|whole| !whole.is_empty()).unwrap_or("0");
    match decimals.trim_end_matches('0') {
        "" => whole.into(),
        decimals => format!("{whole}.{decimals}"),
    }
}

/// The digits before and after the point, rounded half up, and whether any were lost.
pub fn rounded(exact: &str, places: usize) -> (String, String, bool) {
    let (whole, decimals) = exact.split_once('.').unwrap_or((exact, ""));
    let (kept, lost) = decimals.split_at(places.min(decimals.len()));
    let mut digits = format!("0{whole}{kept}").into_bytes();
    if lost >= "5"
        && let Some(last) = digits.iter().rposition(|digit| *digit != b'9')
    {
        digits[last] += 1;
        digits[last + 1..].fill(b'0');
    }
    let (whole, kept) = digits.split_at(whole.len() + 1);
    (String::from_utf8_lossy(whole).into(), String::from_utf8_lossy(kept).into(), !lost.is_empty())
}

//! OCaml's float literals, which units up to OCaml 5.0 keep as source text.

pub(super) fn parse(text: &str) -> Option<f64> {
    let text = text.replace('_', "").to_ascii_lowercase();
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(&text);
    let Some(digits) = unsigned.strip_prefix("0x") else {
        return text.parse().ok();
    };
    let magnitude = parse_hexadecimal(digits)?;
    let sign = if text.starts_with('-') { -1.0 } else { 1.0 };
    Some(sign * magnitude)
}

fn parse_hexadecimal(text: &str) -> Option<f64> {
    let (digits, exponent) = text.split_once('p').unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    // Any exponent past the clamp gives zero or infinity.
    let exponent = exponent.parse::<f64>().ok()?.clamp(-1e12, 1e12) as i64;
    let mut exponent = exponent - 4 * fraction.len() as i64;
    let mut mantissa = 0_u64;
    for digit in whole.chars().chain(fraction.chars()) {
        let digit = u64::from(digit.to_digit(16)?);
        if mantissa >> 60 == 0 {
            mantissa = (mantissa << 4) | digit;
        } else {
            // Digits this far down can only break a tie.
            mantissa |= u64::from(digit != 0);
            exponent += 4;
        }
    }
    Some(round(mantissa, exponent))
}

/// The float nearest to `mantissa * 2^exponent`, with ties going to even.
fn round(mantissa: u64, exponent: i64) -> f64 {
    let top_bit = exponent + 63 - i64::from(mantissa.leading_zeros());
    if mantissa == 0 || top_bit < -1075 {
        return 0.0;
    }
    if top_bit > 1023 {
        return f64::INFINITY;
    }
    let last_bit = (top_bit - 52).max(-1074);
    // Fixed point, with the float's last bit at bit 64.
    let scaled = u128::from(mantissa) << (64 + exponent - last_bit);
    let (kept, dropped) = ((scaled >> 64) as u64, scaled as u64);
    let rounds_up = dropped > 1 << 63 || (dropped == 1 << 63 && kept & 1 == 1);
    // The leading bit of a normal float, and any carry, add themselves to the exponent field.
    f64::from_bits((((last_bit + 1074) as u64) << 52) + kept + u64::from(rounds_up))
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn literals_have_the_nearest_value() {
        let cases = [
            ("1.", 1.0),
            ("-1_000.5e-1", -100.05),
            ("1.e3", 1000.0),
            ("-0.", -0.0),
            ("0x1.8p1", 3.0),
            ("-0XA.", -10.0),
            ("0x0p0", 0.0),
            ("0x1p-1074", 5e-324),
            ("0x1p-1075", 0.0),
            ("0x1.01p-1075", 5e-324),
            ("0x1p-1022", f64::MIN_POSITIVE),
            ("0x1.fffffffffffffp1023", f64::MAX),
            ("0x1.fffffffffffff8p1023", f64::INFINITY),
            ("0x1.00000000000008p0", 1.0),
            ("0x1.000000000000080000001p0", 1.0 + f64::EPSILON),
            ("0x1p99999999999999999999", f64::INFINITY),
        ];
        for (text, expected) in cases {
            assert_eq!(parse(text).map(f64::to_bits), Some(expected.to_bits()), "{text}");
        }
        assert_eq!(parse("0x1.g"), None);
    }
}

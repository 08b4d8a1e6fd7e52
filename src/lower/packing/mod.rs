//! Writes data as text that `runtime-js/packed.js` reads when the program starts. That is smaller than
//! literals, before and after gzip, and quicker for the engine than parsing them.

mod pool;
mod table;

pub use pool::pool_constants;
pub use table::pack_table;

/// Digits need no escape in a JavaScript string. The last of a number is one of the 57 from `#`, and
/// those before it are of the 34 from `]`, which count from one.
fn write_number(text: &mut Vec<u8>, number: u64) {
    let start = text.len();
    text.push(b'#' + (number % 57) as u8);
    let mut rest = number / 57;
    while rest > 0 {
        text.push(b']' + ((rest - 1) % 34) as u8);
        rest = (rest - 1) / 34;
    }
    text[start..].reverse();
}

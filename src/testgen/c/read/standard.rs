//! What the standard headers define about integers, as on x86-64 Linux.

use crate::testgen::program::Type;

/// The name of each type, the prefix of its limits, its bits and whether it is signed.
fn named_types() -> Vec<(String, String, u32, bool)> {
    let mut signed = vec![("intptr".to_string(), 64), ("intmax".to_string(), 64)];
    for bits in [8, 16, 32, 64] {
        signed.push((format!("int{bits}"), bits));
        signed.push((format!("int_least{bits}"), bits));
        signed.push((format!("int_fast{bits}"), if bits == 8 { 8 } else { 64 }));
    }
    let others = [
        ("size", 64, false),
        ("ssize", 64, true),
        ("ptrdiff", 64, true),
        ("wchar", 32, true),
    ];
    signed
        .into_iter()
        .flat_map(|(stem, bits)| [(format!("u{stem}"), bits, false), (stem, bits, true)])
        .chain(others.map(|(stem, bits, is_signed)| (stem.to_string(), bits, is_signed)))
        .map(|(stem, bits, is_signed)| (format!("{stem}_t"), stem.to_uppercase(), bits, is_signed))
        .collect()
}

pub fn types() -> impl Iterator<Item = (String, Type)> {
    named_types()
        .into_iter()
        .map(|(name, _, bits, is_signed)| (name, Type { bits, is_signed }))
        .chain([("bool".to_string(), Type::BOOL)])
}

/// The definitions of macros, each as it would follow `#define`.
pub fn macros() -> Vec<String> {
    let mut definitions = Vec::from(
        [
            "CHAR_BIT 8",
            "__STDC__ 1",
            "__STDC_VERSION__ 201710L",
            "__GNUC__ 12",
            "__LP64__ 1",
            "__x86_64__ 1",
            "__linux__ 1",
            "__extension__",
        ]
        .map(String::from),
    );
    let mut limited: Vec<_> = (named_types().into_iter())
        .map(|(_, prefix, bits, is_signed)| (prefix, bits, is_signed))
        .collect();
    limited.push(("SCHAR".into(), 8, true));
    for (name, bits) in [
        ("CHAR", 8),
        ("SHRT", 16),
        ("INT", 32),
        ("LONG", 64),
        ("LLONG", 64),
    ] {
        limited.extend([(name.into(), bits, true), (format!("U{name}"), bits, false)]);
    }
    for (prefix, bits, is_signed) in limited {
        let suffix = match (bits, is_signed) {
            (64, true) => "L",
            (64, false) => "UL",
            (32, false) => "U",
            _ => "",
        };
        let max = Type { bits, is_signed }.max();
        definitions.push(format!("{prefix}_MAX {max}{suffix}"));
        if is_signed {
            definitions.push(format!("{prefix}_MIN (-{max}{suffix} - 1)"));
        }
        let width = prefix.trim_start_matches('U').strip_prefix("INT");
        if matches!(width, Some("8" | "16" | "32" | "64" | "MAX")) {
            let paste = if suffix.is_empty() { "" } else { "##" };
            definitions.push(format!("{prefix}_C(value) value {paste} {suffix}"));
        }
    }
    definitions
}

use crate::xacml::value::{PartValue, X500Name};

/// A name equals its own folded form, and itself in capitals.
pub fn x500(input: &[u8]) {
    let Some(name) = str::from_utf8(input).ok().and_then(X500Name::parse) else { return };
    for spelling in [folded(&name), name.written().to_ascii_uppercase()] {
        assert_eq!(X500Name::parse(&spelling).as_ref().map(X500Name::parts), Some(name.parts()), "{spelling:?}");
    }
}

fn folded(name: &X500Name) -> String {
    let pair = |(kind, value): &(String, PartValue)| match value {
        PartValue::Text(text) => text.bytes().fold(format!("{kind}="), |pair, byte| format!("{pair}\\{byte:02x}")),
        PartValue::Encoded(bytes) => format!("{kind}=#{}", hex::encode(bytes)),
    };
    let parts = name.parts().iter().map(|part| part.iter().map(pair).collect::<Vec<_>>().join("+"));
    parts.collect::<Vec<_>>().join(",")
}

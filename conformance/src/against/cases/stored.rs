//! Stored vectors that ask for the refusal of a key which is now taken.

use serde_json::Value;
use sigcodec::Catalogue;
use sigcodec::schema::Member;

/// Whether `vector` calls a key unknown that is a member's name but for hyphens and case. Release
/// 0.1.0 refused such keys and had a vector for it. Today a codec may give either answer.
pub fn is_respelt(vector: &Value) -> bool {
    vector["error"]["kind"] == "unknown-key" && member_at_fault(vector).is_some()
}

fn member_at_fault(vector: &Value) -> Option<Member<'static>> {
    let find = match vector["result"] == true {
        true => Catalogue::result,
        false => Catalogue::argument,
    };
    let (operation, variant) = (vector["operation"].as_str()?, vector["variant"].as_str());
    let root = find(Catalogue::builtin(), operation, variant).ok()?.root();
    let folded = |name: &str| name.replace('-', "").to_ascii_lowercase();
    let mut steps = vector["error"]["path"].as_str()?.split('.');
    steps.try_fold(root, |parent, step| {
        let name = folded(step.split('[').next()?);
        let mut members = parent.entry().unwrap_or(parent).members();
        members.find(|member| folded(member.name()) == name)
    })
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::is_respelt;

    #[test]
    fn only_another_spelling_of_a_member_is_passed_over() {
        let vector = |kind, path| {
            let error = json!({"kind": kind, "path": path});
            json!({"operation": "eventReportBCSM", "variant": "cs1", "error": error})
        };
        assert!(is_respelt(&vector("unknown-key", "legId")));
        assert!(!is_respelt(&vector("unknown-key", "legIDs")));
        assert!(!is_respelt(&vector("unknown-key", "legID.other")));
        assert!(!is_respelt(&vector("wrong-type", "legID")));
    }
}

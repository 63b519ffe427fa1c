//! Optional content: the layers that a viewer shows when it opens the file (ISO 32000-1, 8.11).

use hayro_syntax::object::{Dict, Name, Object, ObjectIdentifier};
use hayro_syntax::xref::XRef;
use rustc_hash::FxHashSet;

use super::object::{has_name, items};

/// Terms of one visibility expression. Real ones have a few, and one that names itself would never end.
const MOST_TERMS: usize = 256;

type Groups = FxHashSet<ObjectIdentifier>;

#[derive(Default)]
pub(super) struct OptionalContent {
    /// The groups that the default configuration lists as off.
    listed_off: Groups,
    /// Those that are off once the groups' own states for viewing are applied.
    off: Groups,
}

impl OptionalContent {
    pub fn of(xref: &XRef) -> Self {
        let properties = xref.get::<Dict>(xref.root_id()).and_then(|root| root.get::<Dict>("OCProperties"));
        let Some((configuration, properties)) = properties.and_then(|all| Some((all.get::<Dict>("D")?, all))) else {
            return Self::default();
        };
        let ids = |dict: &Dict, key| -> Groups { dicts(dict, key).iter().filter_map(Dict::obj_id).collect() };
        let base =
            if has_name(&configuration, "BaseState", "OFF") { ids(&properties, "OCGs") } else { Groups::default() };
        let listed_off = &(&base - &ids(&configuration, "ON")) | &ids(&configuration, "OFF");
        let mut off = listed_off.clone();
        let rules = dicts(&configuration, "AS").into_iter().filter(|rule| has_name(rule, "Event", "View"));
        for group in rules.flat_map(|rule| dicts(&rule, "OCGs")) {
            let view = group.get::<Dict>("Usage").and_then(|usage| usage.get::<Dict>("View")).unwrap_or_default();
            // Viewers differ on whether such a state turns a group on, so it only turns one off.
            off.extend(group.obj_id().filter(|_| has_name(&view, "ViewState", "OFF")));
        }
        Self { listed_off, off }
    }

    pub fn listed_off(&self) -> Vec<ObjectIdentifier> {
        let mut groups = Vec::from_iter(self.listed_off.iter().copied());
        groups.sort_by_key(|id| id.obj_number);
        groups
    }

    /// Whether content that belongs to a group, or to a membership dictionary, is shown.
    pub fn shows(&self, owner: &Dict) -> bool {
        let mut terms = MOST_TERMS;
        let by_expression = owner.get("VE").and_then(|expression| self.evaluate(expression, &mut terms));
        by_expression.unwrap_or_else(|| by_policy(owner, &self.off))
    }

    /// The same for an image, a form or an annotation.
    pub fn shows_object(&self, object: &Dict) -> bool {
        object.get::<Dict>("OC").is_none_or(|owner| self.shows(&owner))
    }

    /// The interpreter's verdict, which heeds neither visibility expressions nor states for viewing.
    pub fn interpreter_shows(&self, owner: &Dict) -> bool {
        by_policy(owner, &self.listed_off)
    }

    fn evaluate(&self, expression: Object, terms: &mut usize) -> Option<bool> {
        *terms = terms.checked_sub(1)?;
        if let Object::Dict(group) = &expression {
            return Some(is_on(group, &self.off));
        }
        let mut parts = items(Some(expression)).into_iter();
        let operator = parts.next()?.into_name()?;
        let values: Vec<_> = parts.map(|part| self.evaluate(part, terms)).collect::<Option<_>>()?;
        match &*operator {
            b"And" => Some(!values.contains(&false)),
            b"Or" => Some(values.contains(&true)),
            b"Not" => values.first().map(|value| !value),
            _ => None,
        }
    }
}

fn dicts<'pdf>(dict: &Dict<'pdf>, key: &str) -> Vec<Dict<'pdf>> {
    items(dict.get(key)).into_iter().filter_map(Object::into_dict).collect()
}

fn is_on(group: &Dict, off: &Groups) -> bool {
    group.obj_id().is_none_or(|id| !off.contains(&id))
}

fn by_policy(owner: &Dict, off: &Groups) -> bool {
    if !has_name(owner, "Type", "OCMD") {
        return is_on(owner, off);
    }
    let states: Vec<_> = dicts(owner, "OCGs").iter().map(|group| is_on(group, off)).collect();
    match owner.get::<Name>("P").as_deref() {
        _ if states.is_empty() => true,
        Some(b"AllOn") => !states.contains(&false),
        Some(b"AnyOff") => states.contains(&false),
        Some(b"AllOff") => !states.contains(&true),
        _ => states.contains(&true),
    }
}

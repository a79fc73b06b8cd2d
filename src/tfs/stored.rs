//! A signature as it is kept in a file, without the tables that are quickly made again.

use super::signature::TypeInfo;
use super::{Feature, Lists, Signature, Type};
use crate::conventions::Conventions;
use crate::syntax::Atom;
use serde::{Deserialize, Serialize};

/// All of a [`Signature`] but its conventions.
#[derive(Serialize, Deserialize)]
pub struct StoredSignature {
    term_type: Type,
    wrapped_list: Option<Type>,
    lists: Option<Lists>,
    types: Vec<TypeInfo>,
    features: Vec<(Atom, Type)>,
    type_names: Vec<(Atom, Type)>,
    feature_names: Vec<(Atom, Feature)>,
    slot_numbers: Vec<u16>,
    arities: Vec<u16>,
    constrained: Vec<bool>,
}

impl StoredSignature {
    /// A copy of what is to be kept.
    pub fn of(signature: &Signature) -> StoredSignature {
        let signature = signature.clone();
        StoredSignature {
            term_type: signature.term_type,
            wrapped_list: signature.wrapped_list,
            lists: signature.lists,
            types: signature.types,
            features: signature.features,
            type_names: Vec::from_iter(signature.type_names),
            feature_names: Vec::from_iter(signature.feature_names),
            slot_numbers: signature.slot_numbers,
            arities: signature.arities,
            constrained: signature.constrained,
        }
    }

    /// The signature again.
    pub fn restore(self, conventions: &'static Conventions) -> Signature {
        let mut signature = Signature {
            conventions,
            term_type: self.term_type,
            wrapped_list: self.wrapped_list,
            lists: self.lists,
            types: self.types,
            features: self.features,
            type_names: self.type_names.into_iter().collect(),
            feature_names: self.feature_names.into_iter().collect(),
            joins: Vec::new(),
            recent_joins: Default::default(),
            slot_numbers: self.slot_numbers,
            arities: self.arities,
            constrained: self.constrained,
            masks: Vec::new(),
        };
        signature.tabulate_joins();
        signature
    }
}

//! Structs and enums.

use dslx_diag::Span;
use dslx_hir::{Enum, Field, Parametric, Struct, TypeId, TypeKind, Variant};
use dslx_syntax::ast::{self, ItemKind};
use rustc_hash::FxHashMap;

use crate::checker::{Checked, Checker, Reported, check_all};
use crate::expr::Want;
use crate::report::defined_twice;
use crate::scope::{Def, Entity, Frame};

impl<'a> Def<'a> {
    pub fn fields(self) -> &'a [ast::Field] {
        match &self.item.kind {
            ItemKind::Struct(definition) | ItemKind::ProcStruct(definition) => &definition.fields,
            _ => &[],
        }
    }

    pub fn variants(self) -> &'a [ast::EnumMember] {
        match &self.item.kind {
            ItemKind::Enum(definition) => &definition.members,
            _ => &[],
        }
    }
}

impl<'a> Checker<'a> {
    pub fn as_struct(&self, ty: TypeId) -> Option<&Struct> {
        match self.program[ty] {
            TypeKind::Struct(id) => Some(&self.program.types[id]),
            _ => None,
        }
    }

    /// The struct, sum type or proc that a name stands for, with or without its parametrics.
    pub fn struct_def_of(&self, entity: &Entity<'a>) -> Option<Def<'a>> {
        match entity {
            Entity::Generic(def) => Some(*def),
            _ => self.instances.struct_def(entity.as_type()?),
        }
    }

    /// The instance of a struct or sum type that explicit arguments and defaults give.
    pub fn instantiate_type(
        &mut self,
        def: Def<'a>,
        explicit: &'a [ast::ParametricArg],
        at: Span,
    ) -> Checked<TypeId> {
        let parametrics =
            self.bind_parametrics(&mut Frame::new(def.module), def, explicit, &[], at)?;
        self.struct_instance(def, parametrics, at)
    }

    pub fn struct_instance(
        &mut self,
        def: Def<'a>,
        parametrics: Vec<Parametric>,
        at: Span,
    ) -> Checked<TypeId> {
        let key = (def.span(), None, parametrics);
        if let Some(known) = self.instances.structs.get(&key) {
            return *known;
        }
        let mut frame = self.frame_with(def, &key.2);
        frame.defining = Some((def, key.2.as_slice().into()));
        let excuses = self.reach.excuses;
        let result = self.enter_item(def, &key.2, at, |checker| {
            checker.within(&mut frame, |checker| match &def.item.kind {
                ItemKind::Enum(definition) => checker.check_sum(def, definition, &key.2),
                _ => checker.check_struct(def, &key.2),
            })
        });
        if result.is_ok() || self.reach.excuses == excuses {
            self.instances.structs.insert(key, result);
        }
        result
    }

    fn check_struct(&mut self, def: Def<'a>, parametrics: &[Parametric]) -> Checked<TypeId> {
        self.refuse_repeats(def.fields().iter().map(|field| &field.name))?;
        let fields = if def.span() == def.declared_span() {
            check_all(def.fields().iter().map(|field| self.check_field(field)))?
        } else {
            // The struct that `#[fuzz_domain]` derives holds the number of one of `Instances::fuzz_domains`.
            vec![Field { name: "__domain".into(), span: def.span(), ty: TypeId::U32, alias: None }]
        };
        let sv_type = self.string_attribute(&def.item.attributes, "sv_type");
        let definition = Struct {
            module: def.module,
            name: def.name.to_string(),
            span: def.span(),
            parametrics: parametrics.to_vec(),
            fields,
            sv_type,
        };
        let ty = self.program.types.add_struct(definition);
        self.instances.struct_defs.insert(ty, def);
        self.bounded(ty, def.span())
    }

    pub(super) fn check_field(&mut self, field: &'a ast::Field) -> Checked<Field> {
        let ty = self.resolve_type(&field.ty)?;
        self.note_field(field.name.span, field.name.span, ty);
        Ok(Field {
            name: field.name.to_string(),
            span: field.name.span,
            ty,
            alias: self.alias_in(&field.ty),
        })
    }

    pub(super) fn check_enum(
        &mut self,
        def: Def<'a>,
        definition: &'a ast::Enum,
    ) -> Checked<TypeId> {
        self.refuse_repeats(definition.members.iter().map(|member| &member.name))?;
        let (underlying, span) = match &definition.ty {
            Some(annotation) => (self.resolve_type(annotation)?, annotation.span),
            None => (self.implied_underlying_type(definition)?, def.span()),
        };
        let Some((signed, width)) = self.program.types.as_bits(underlying) else {
            return self.wrong_kind(
                span,
                "the underlying type of an enum",
                "a bits type",
                underlying,
            );
        };
        let want = Want::because(underlying, span, "the enum's underlying type");
        let variants = check_all(definition.members.iter().map(|member| {
            let value = self.constant(
                member.value.as_ref().ok_or(Reported)?,
                want,
                "the value of an enum's variant",
            );
            self.bind(
                &member.name,
                value.clone().map_or(Entity::Broken, |value| Entity::Constant(underlying, value)),
            );
            Ok(Variant {
                name: member.name.to_string(),
                span: member.name.span,
                value: value?.bits().clone(),
            })
        }))?;
        let sv_type = self.string_attribute(&def.item.attributes, "sv_type");
        let ty = self.program.types.add_enum(Enum {
            module: def.module,
            name: def.name.to_string(),
            span: def.span(),
            signed,
            width,
            variants,
            sv_type,
        });
        if let TypeKind::Enum(id) = self.program[ty] {
            self.instances.variants.insert(
                id,
                definition.members.iter().map(|member| member.name.as_str()).zip(0..).collect(),
            );
        }
        Ok(ty)
    }

    /// The type that the values of an enum without an annotation share.
    pub(super) fn implied_underlying_type(&mut self, definition: &'a ast::Enum) -> Checked<TypeId> {
        let span = definition.name.span;
        let (_, shape) =
            self.draft_alike(definition.members.iter().flat_map(|member| &member.value), None)?;
        self.natural_type(&shape, span)
    }

    /// Refuses a name that stands twice in a list of fields, parameters or the like.
    pub fn refuse_repeats<'n>(
        &mut self,
        names: impl IntoIterator<Item = &'n ast::Ident>,
    ) -> Checked<()> {
        let mut first_spans = FxHashMap::default();
        let mut result = Ok(());
        for name in names.into_iter().filter(|name| name.text != "_") {
            let first = *first_spans.entry(name.as_str()).or_insert(name.span);
            if first != name.span {
                self.report(defined_twice(name.as_str(), name.span, first));
                result = Err(Reported);
            }
        }
        result
    }

    /// The instance of a struct that has the explicit arguments, and the remaining parametrics of `model`.
    /// Once any argument is written, a type that is left out is its default, as it is in an annotation.
    pub fn instantiate_struct_like(
        &mut self,
        def: Def<'a>,
        explicit: &'a [ast::ParametricArg],
        model: TypeId,
        at: Span,
    ) -> Checked<TypeId> {
        let mut parametrics = self.program.types.parametrics(model).to_vec();
        let mut frame = Frame::new(def.module);
        for (index, declared) in def.parametrics().iter().enumerate() {
            let argument = match (explicit.get(index), &declared.default) {
                (Some(written), _) => self.explicit_argument(&mut frame, declared, written)?,
                (None, Some(default @ ast::ParametricArg::Type(_))) if !explicit.is_empty() => self
                    .default_argument(
                        &mut frame,
                        def,
                        declared,
                        default,
                        &parametrics[..index],
                        at,
                    )?,
                (None, _) => parametrics[index].argument.clone(),
            };
            frame.scope.bind(&declared.name, Entity::of_argument(&argument));
            parametrics[index].argument = argument;
        }
        self.struct_instance(def, parametrics, at)
    }
}

//! Reads attributes, and refuses those that are unknown or out of place.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{ChannelAttributes, FlopKind, ModuleId, PortAttributes, QuickcheckCases};
use dslx_syntax::ast::{self, Attribute, AttributeArg, AttributeValue, ItemKind};

use crate::checker::{Checked, Checker, check_all};

const FEATURES: &[&str] = &[
    "channel_attributes",
    "explicit_state_access",
    "generics",
    "match_guards",
    "single_value_channels",
    "traits",
    "type_inference_v1",
    "type_inference_v2",
    "use_syntax",
];
const ON_FUNCTIONS: &[&str] = &["extern_verilog", "fuzz_test", "quickcheck", "test"];
const ON_PROCS: &[&str] = &["derive", "test", "test_proc"];
const ON_STRUCTS: &[&str] = &["derive", "fuzz_domain", "sv_type"];
const ON_SUM_TYPES: &[&str] = &["derive", "sv_type"];
const ON_TYPES: &[&str] = &["sv_type"];
const ON_PORTS: &[&str] = &["channel", "channel_flow_control", "channel_strictness"];
const ON_ANY_ITEM: &[&str] = &["cfg", "dslx_format_disable"];
const DERIVABLE: &[&str] = &["Default", "FromBits", "Spawn", "ToBits"];
const CHANNEL_KEYS: &[&str] = &[
    "bypass",
    "depth",
    "fifo_wrapper",
    "input_flop_kind",
    "kind",
    "output_flop_kind",
    "register_pop_outputs",
    "register_push_outputs",
];
const STRICTNESSES: &[&str] = &[
    "arbitrary_static_order",
    "proven_mutually_exclusive",
    "proven_ordered",
    "runtime_mutually_exclusive",
    "runtime_ordered",
    "total_order",
];
const DEFAULT_QUICKCHECK_CASES: u64 = 1000;

/// The text of a word or string.
fn text(argument: &AttributeArg) -> Option<&str> {
    match &argument.value {
        AttributeValue::Word(word) => Some(word.as_str()),
        AttributeValue::String(text) => Some(text),
        _ => None,
    }
}

fn find<'a>(attributes: &'a [Attribute], name: &str) -> Option<&'a Attribute> {
    attributes.iter().find(|attribute| attribute.name.text == name)
}

/// Whether there is an attribute such as `#[derive(ToBits)]` or `#![feature(generics)]`.
pub(crate) fn lists(attributes: &[Attribute], name: &str, word: &str) -> bool {
    let named = attributes.iter().filter(|attribute| attribute.name.text == name);
    named.flat_map(|attribute| &attribute.args).any(|argument| text(argument) == Some(word))
}

pub(crate) fn is_for_tests(item: &ast::Item) -> bool {
    ["test", "test_proc", "quickcheck", "fuzz_test", "cfg"]
        .iter()
        .any(|name| item.attribute(name).is_some())
}

impl<'a> Checker<'a> {
    /// Checks `#![...]`, and sets the module's warning policy.
    pub fn apply_module_attributes(&mut self, tree: &ast::Module) {
        let mut policy = self.options.warnings.clone();
        let mut unknown = Vec::new();
        for attribute in &tree.attributes {
            for argument in &attribute.args {
                let name = text(argument).unwrap_or_default();
                let warning = |code, message| Diagnostic::new(code, argument.span, message);
                match attribute.name.as_str() {
                    "allow" => unknown.extend(
                        policy
                            .disable(name)
                            .err()
                            .map(|error| warning(codes::UNKNOWN_SWITCH, error.to_string())),
                    ),
                    "feature" if !FEATURES.contains(&name) => {
                        unknown.push(
                            warning(
                                codes::UNKNOWN_FEATURE,
                                format!("there is no feature named `{name}`"),
                            )
                            .did_you_mean(
                                argument.span,
                                name,
                                FEATURES,
                            ),
                        );
                    }
                    _ => {}
                }
            }
        }
        self.reports.policies.insert(tree.file, policy);
        unknown.into_iter().for_each(|diagnostic| self.report(diagnostic));
        self.allow_only(&tree.attributes, &["allow", "feature"], "a module");
    }

    pub fn has_feature(&self, module: ModuleId, feature: &str) -> bool {
        lists(&self.modules[module].tree.attributes, "feature", feature)
    }

    /// Refuses `what`, which XLS cannot read, unless the file asks for it.
    pub fn require_feature(&mut self, feature: &str, what: &str, span: Span) {
        if !self.has_feature(self.frame.module, feature) {
            let message = format!("{what} needs `#![feature({feature})]`");
            let diagnostic = Diagnostic::new(codes::FEATURE_NOT_ENABLED, span, message)
                .note("XLS cannot read a file that has this");
            let (top, line) = (Span::new(span.file, 0, 0), format!("#![feature({feature})]\n"));
            self.report(diagnostic.fix("add it at the top", top, line));
        }
    }

    pub fn check_item_attributes(&mut self, item: &ast::Item) {
        let (allowed, place) = match &item.kind {
            ItemKind::Function(_) => (ON_FUNCTIONS, "a function"),
            ItemKind::Proc(_) | ItemKind::ProcStruct(_) => (ON_PROCS, "a proc"),
            ItemKind::Struct(_) => (ON_STRUCTS, "a struct"),
            ItemKind::Enum(definition) if definition.is_sum() => (ON_SUM_TYPES, "a sum type"),
            ItemKind::Enum(_) | ItemKind::TypeAlias(_) => (ON_TYPES, "this type"),
            _ => (&[][..], "this item"),
        };
        self.allow_only(&item.attributes, &[allowed, ON_ANY_ITEM].concat(), place);
        let _ = self.refuse_repeats(
            item.attributes
                .iter()
                .map(|attribute| &attribute.name)
                .filter(|name| name.text != "derive"),
        );
        let fields: Vec<&ast::Field> = match &item.kind {
            ItemKind::Function(function) => function.params.iter().collect(),
            ItemKind::Struct(definition) => definition.fields.iter().collect(),
            ItemKind::Enum(definition) => {
                definition.members.iter().flat_map(|member| member.payload.named_fields()).collect()
            }
            _ => Vec::new(),
        };
        for attribute in fields.iter().flat_map(|field| &field.attributes) {
            self.report(Diagnostic::new(
                codes::INVALID_ATTRIBUTE,
                attribute.span,
                "a parameter or a struct's field takes no attributes",
            ));
        }
        for attribute in &item.attributes {
            let choices = match attribute.name.as_str() {
                "cfg" => &["test"],
                "derive" => DERIVABLE,
                _ => continue,
            };
            let _ = check_all(attribute.args.iter().map(|argument| self.one_of(argument, choices)));
        }
    }

    fn allow_only(&mut self, attributes: &[Attribute], allowed: &[&str], place: &str) {
        for name in attributes
            .iter()
            .map(|attribute| &attribute.name)
            .filter(|name| !allowed.contains(&name.as_str()))
        {
            let diagnostic = Diagnostic::new(
                codes::INVALID_ATTRIBUTE,
                name.span,
                format!("`{name}` is not an attribute of {place}"),
            );
            self.report(
                diagnostic.note(format!("those are: {}", allowed.join(", "))).did_you_mean(
                    name.span,
                    name.as_str(),
                    allowed,
                ),
            );
        }
    }

    fn bad_argument<T>(&mut self, argument: &AttributeArg, wanted: &str) -> Checked<T> {
        self.error(codes::INVALID_ATTRIBUTE, argument.span, format!("expected {wanted}"))
    }

    fn one_of(&mut self, argument: &AttributeArg, choices: &[&str]) -> Checked<usize> {
        match choices.iter().position(|choice| Some(*choice) == text(argument)) {
            Some(index) => Ok(index),
            None => self.bad_argument(argument, &format!("one of: {}", choices.join(", "))),
        }
    }

    fn sole_argument<'t>(
        &mut self,
        attributes: &'t [Attribute],
        name: &str,
    ) -> Option<&'t AttributeArg> {
        let attribute = find(attributes, name)?;
        if let [argument @ AttributeArg { key: None, .. }] = &attribute.args[..] {
            return Some(argument);
        }
        self.report(Diagnostic::new(
            codes::INVALID_ATTRIBUTE,
            attribute.span,
            format!("expected one string: `#[{name}(\"...\")]`"),
        ));
        None
    }

    fn text_argument(&mut self, argument: &AttributeArg) -> Checked<String> {
        text(argument)
            .map_or_else(|| self.bad_argument(argument, "a string"), |text| Ok(text.to_owned()))
    }

    fn number_argument(&mut self, argument: &AttributeArg) -> Checked<u32> {
        let number = if let AttributeValue::Integer(number) = &argument.value {
            number.to_u64()
        } else {
            None
        };
        number
            .and_then(|number| number.try_into().ok())
            .map_or_else(|| self.bad_argument(argument, "a number that fits a `u32`"), Ok)
    }

    /// The argument of `#[name("...")]`.
    pub fn string_attribute(&mut self, attributes: &[Attribute], name: &str) -> Option<String> {
        let argument = self.sole_argument(attributes, name)?;
        self.text_argument(argument).ok()
    }

    pub fn quickcheck_cases(&mut self, attribute: &Attribute) -> Checked<QuickcheckCases> {
        match &attribute.args[..] {
            [] => Ok(QuickcheckCases::Random(DEFAULT_QUICKCHECK_CASES)),
            [argument @ AttributeArg { key: None, .. }] if text(argument) == Some("exhaustive") => {
                Ok(QuickcheckCases::Exhaustive)
            }
            [argument @ AttributeArg { key: Some(key), .. }] if key.text == "test_count" => {
                Ok(QuickcheckCases::Random(self.number_argument(argument)?.into()))
            }
            [.., argument] => self.bad_argument(argument, "either `exhaustive` or `test_count=N`"),
        }
    }

    pub fn expected_fail_label(&mut self, attribute: &Attribute) -> Checked<Option<String>> {
        match &attribute.args[..] {
            [] => Ok(None),
            [argument @ AttributeArg { key: Some(key), .. }]
                if matches!(key.as_str(), "expected_fail_label" | "expected_fail") =>
            {
                self.text_argument(argument).map(Some)
            }
            [.., argument] => self.bad_argument(argument, "`expected_fail_label=\"label\"`"),
        }
    }

    pub fn port_attributes(&mut self, attributes: &[Attribute]) -> Checked<PortAttributes> {
        self.allow_only(attributes, ON_PORTS, "a proc's member");
        let mut choice = |name: &str, choices: &[&str]| {
            let argument = self.sole_argument(attributes, name);
            argument
                .map(|argument| {
                    self.one_of(argument, choices).map(|index| choices[index].to_owned())
                })
                .transpose()
        };
        Ok(PortAttributes {
            strictness: choice("channel_strictness", STRICTNESSES)?,
            flow_control: choice("channel_flow_control", &["ready_valid", "valid_data"])?,
            channel: self.channel_attributes(attributes)?,
        })
    }

    /// The attributes before `chan<...>(...)`.
    pub fn declaration_attributes(
        &mut self,
        attributes: &[Attribute],
    ) -> Checked<ChannelAttributes> {
        self.allow_only(attributes, &["channel"], "a channel");
        self.channel_attributes(attributes)
    }

    fn channel_attributes(&mut self, attributes: &[Attribute]) -> Checked<ChannelAttributes> {
        let mut result = ChannelAttributes::default();
        let named = attributes.iter().filter(|attribute| attribute.name.text == "channel");
        for argument in named.flat_map(|attribute| &attribute.args) {
            match argument.key.as_ref().map_or("", ast::Ident::as_str) {
                "depth" => result.depth = Some(self.number_argument(argument)?),
                "bypass" => result.bypass = Some(self.bool_argument(argument)?),
                "register_push_outputs" => {
                    result.register_push_outputs = Some(self.bool_argument(argument)?)
                }
                "register_pop_outputs" => {
                    result.register_pop_outputs = Some(self.bool_argument(argument)?)
                }
                "input_flop_kind" => result.input_flop_kind = Some(self.flop_kind(argument)?),
                "output_flop_kind" => result.output_flop_kind = Some(self.flop_kind(argument)?),
                "kind" => {
                    result.single_value =
                        self.one_of(argument, &["streaming", "single_value"])? == 1;
                    self.require_feature(
                        "single_value_channels",
                        "a channel's kind",
                        argument.span,
                    );
                }
                "fifo_wrapper" => result.fifo_wrapper = Some(self.text_argument(argument)?),
                _ => {
                    return self.bad_argument(
                        argument,
                        &format!(
                            "`key=value`, with one of these keys: {}",
                            CHANNEL_KEYS.join(", ")
                        ),
                    );
                }
            }
        }
        let ChannelAttributes {
            depth, bypass, register_push_outputs, register_pop_outputs, ..
        } = result;
        let has_fifo =
            depth.is_some() || bypass.or(register_push_outputs).or(register_pop_outputs).is_some();
        match find(attributes, "channel") {
            Some(attribute) if result.single_value && has_fifo => self.error(
                codes::INVALID_ATTRIBUTE,
                attribute.span,
                "a single-value channel has no FIFO, so it takes no depth or other FIFO setting",
            ),
            _ => Ok(result),
        }
    }

    fn bool_argument(&mut self, argument: &AttributeArg) -> Checked<bool> {
        Ok(self.one_of(argument, &["false", "true"])? == 1)
    }

    fn flop_kind(&mut self, argument: &AttributeArg) -> Checked<FlopKind> {
        let index = self.one_of(argument, &["none", "flop", "skid", "zero_latency"])?;
        Ok([FlopKind::None, FlopKind::Flop, FlopKind::Skid, FlopKind::ZeroLatency][index])
    }
}
